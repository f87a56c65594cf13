// Runs every step, or those named.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { useFacade, USER_TOOLS } from "./as-user.js";
import { useChecker } from "./checker.js";
import { useClusterAlone, useClusterWithPg, useClusterWithPglite } from "./cluster.js";
import { runElsewhere } from "./elsewhere.js";
import { project, ROOT, run, tarballs } from "./folder.js";
import { testOnNode } from "./newer-node.js";
const top = mkdtempSync(join(tmpdir(), "capward-smoke-"));
const packed = new Map();
const packs = (...names) => [
    ...new Set(names.flatMap((name) => tarballs(top, name, packed))),
];
const STEPS = {
    layers() {
        for (const name of readdirSync(join(ROOT, "packages")).filter((each) => each !== "capward")) {
            run(project(join(top, name), ...packs(name)), process.execPath, "--input-type=module", "-e", `import "@capward/${name}";`);
        }
    },
    facade: () => useFacade(project(join(top, "facade"), ...packs("capward"), ...USER_TOOLS)),
    checker: () => useChecker(project(join(top, "explore"), ...packs("checker", "conformance"))),
    cluster() {
        const having = (name, ...more) => project(join(top, `cluster-${name}`), ...packs("cluster"), ...USER_TOOLS, ...more);
        useClusterAlone(having("alone"));
        useClusterWithPglite(having("pglite", "@electric-sql/pglite"));
        useClusterWithPg(having("pg", "pg", "@types/pg"));
    },
    // This installs what is committed.
    git: () => useFacade(project(join(top, "git"), `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`, ...USER_TOOLS)),
    elsewhere: () => runElsewhere(project(join(top, "elsewhere"), ...packs("runtime", "typestate", "rights"), "deno")),
    node24: () => testOnNode(join(top, "node24"), 24),
};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STEPS)) {
    try {
        const step = STEPS[name];
        if (!step)
            throw new Error(`There is no such step. There are: ${Object.keys(STEPS).join(", ")}.`);
        await step();
        console.log(`ok   ${name}`);
    }
    catch (error) {
        const { message, stdout = "" } = error;
        console.log(`FAIL ${name}\n${message}\n${stdout}`);
        process.exitCode = 1;
    }
}
rmSync(top, { recursive: true });
