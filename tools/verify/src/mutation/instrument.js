// Has Stryker write all of a file's mutants into it, each behind a switch.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Instrumenter } from "@stryker-mutator/instrumenter";
import { digest, Store } from "./store.js";
import { FIRST_MUTANT, SWITCHES } from "./switches.js";
const SILENT = new Proxy({}, { get: () => () => false });
async function instrumentFile(name, content) {
    const { files, mutants } = await new Instrumenter(SILENT).instrument([{ name, content, mutate: true }], { plugins: null, excludedMutations: [], ignorers: [] });
    const lines = content.split("\n");
    const offset = ({ line, column }) => lines.slice(0, line).reduce((sum, { length }) => sum + length + 1, column);
    return {
        text: files[0]?.content ?? content,
        changes: mutants.map(({ location: { start, end }, replacement }) => ({
            line: start.line + 1,
            original: content.slice(offset(start), offset(end)),
            replacement,
        })),
    };
}
/** Stryker's own switch belongs to one thread. This one is in memory that workers share. */
function withSharedSwitch(text, firstCell) {
    const body = text
        .replace(/^function stry(NS|Cov|MutAct)_\w+\(.*\n( .*\n)*\}|^stryNS_\w+\(\);/gm, "")
        .replace(/stryCov_\w+\([^)]*\)/g, "0")
        .replace(/stryMutAct_\w+\("(\d+)"\)/g, (_, id) => `isOn(${firstCell + Number(id)})`);
    const guard = `import ${JSON.stringify(import.meta.resolve("./own-signals.js"))};`;
    return `${/\bkill\b/.test(text) ? guard : ""}${SWITCHES}\n${body}`;
}
/** Rewrites these files of the sandbox. */
export async function instrument(sandbox, files) {
    const known = new Store("instrumented");
    const mutants = [];
    for (const file of files) {
        const path = join(sandbox, "packages", file);
        const source = readFileSync(path, "utf8");
        const version = digest(file, source);
        const { text, changes } = known.get(version) ?? (await instrumentFile(path, source));
        known.set(version, { text, changes });
        if (changes.length === 0)
            continue;
        const first = FIRST_MUTANT + mutants.length;
        writeFileSync(path, withSharedSwitch(text, first));
        mutants.push(...changes.map((change, i) => ({ ...change, file, cell: first + i, key: `${version} ${i}` })));
    }
    known.save();
    return mutants;
}
