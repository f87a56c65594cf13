import assert from "node:assert/strict";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { npm, ROOT, run } from "./folder.js";
const PROGRAM = `import { explore, loadSpec } from "@capward/checker";
import { readGraph } from "@capward/conformance";
const { verdict, states, transitions } = explore(loadSpec("door.qnt"), { label: "last" });
const graph = readGraph("door.graph.json");
console.log(verdict, states, transitions, graph.transitions);`;
/** `directory` has the checker and `@capward/conformance` installed, and no overrides. */
export function useChecker(directory) {
    copyFileSync(join(ROOT, "tools/docs/fixtures/door/door.qnt"), join(directory, "door.qnt"));
    const args = ["door.qnt", "--label", "last", "--graph", "door.graph.json"];
    npm(directory, "exec", "--no", "--", "capward-explore", ...args);
    writeFileSync(join(directory, "program.js"), PROGRAM);
    // Locked or not, and three commands in each state.
    assert.equal(run(directory, process.execPath, "program.js"), "holds 2 6 6\n");
    copyFileSync(join(ROOT, "tools/docs/fixtures/door/lock.qnt"), join(directory, "lock.qnt"));
    const proof = npm(directory, "exec", "--no", "--", "capward-prove", "lock.qnt", "--invariant", "safe");
    assert.match(proof, /^proved: oneHolder, freeIsUnheld$/m);
}
