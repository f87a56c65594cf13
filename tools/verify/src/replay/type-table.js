// Checks the types against the lattice spec: one assignment for each "held × needed" transition of
// its table instance, judged on the built declarations by tsd and by the project's own compiler.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findLayout } from "../index.js";
import tsd from "tsd";
const layout = findLayout();
const graph = JSON.parse(readFileSync(layout.graph("lattice", "latticeTable"), "utf8"));
const typeOf = (held) => `Cap<${held.map((p) => JSON.stringify(p)).join(" | ")}>`;
const permissions = new Set();
const rows = graph.edges.map(([from, , index], row) => {
    const label = graph.labels[index];
    if (label?.command.tag !== "Ask")
        throw new Error("latticeTable must have only Ask transitions");
    permissions.add(label.command.value);
    const assignment = `export const row${row}: ${typeOf([label.command.value])} = held${from};`;
    return label.outcome.tag === "Allowed" ? assignment : `// @ts-expect-error\n${assignment}`;
});
if (rows.length === 0)
    throw new Error("latticeTable has no transitions");
permissions.delete("*");
const directory = join(layout.build, "types");
const file = join(directory, "lattice.test-d.ts");
mkdirSync(directory, { recursive: true });
writeFileSync(file, [
    'import type { Cap } from "@capward/core";',
    `declare module "@capward/core" { interface Permissions { ${[...permissions].map((p) => `"${p}": true`).join("; ")} } }`,
    ...graph.states.map(({ held }, i) => `declare const held${i}: ${typeOf(held["#set"])};`),
    ...rows,
].join("\n"));
const diagnostics = await tsd.default({
    cwd: join(layout.root, "packages/core"),
    testFiles: ["../../build/types/lattice.test-d.ts"],
});
if (diagnostics.length > 0)
    throw new Error(tsd.formatter(diagnostics));
const compiler = join(layout.root, "node_modules/typescript/bin/tsc");
const flags = ["--ignoreConfig", "--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext"];
execFileSync(process.execPath, [compiler, ...flags, file], { stdio: "inherit" });
console.log(`${rows.length} assignments agree with the lattice spec`);
