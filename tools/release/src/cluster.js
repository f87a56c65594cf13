// `@capward/cluster` with each of its optional peers, and with neither.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "./folder.js";
const ALONE = `import { openStore } from "@capward/cluster";
// @ts-expect-error A type that came from a missing peer would be \`any\`, and accept this.
await openStore("postgres://localhost").catch((error) => console.log(error.code));`;
const WITH_PGLITE = `import { openStore } from "@capward/cluster";
import { allows, authorize, claimRoot } from "@capward/core";
import { PGlite } from "@electric-sql/pglite";
const database = new PGlite();
const store = await openStore(database);
const { id, token } = await store.issue({ allow: { "env.read": ["CI"] } }, { uses: 5 });
const { cap, ready } = await store.redeem(claimRoot().grant("env.read"), token);
await ready();
authorize(cap, "env.read", "CI");
console.log(allows(cap, "env.read", "HOME"));
await store.revoke(id);
await ready().catch((error) => console.log(error.code));
await store.close();
await database.close();`;
const WITH_PG = `import { openStore } from "@capward/cluster";
import { claimRoot, type Cap } from "@capward/core";
import { Pool } from "pg";
const store = await openStore(new Pool(), { staleMs: 1000, schema: "tokens", listen: false });
await using held = await store.redeem(claimRoot().grant("fs.read"), "token");
held.cap satisfies Cap<"fs.read">;
// @ts-expect-error A token adds nothing to the capability that redeems it.
held.cap satisfies Cap<"fs.write">;`;
/** Checks the program with both compilers, and with it the declarations that it imports. */
function compile(directory, program, ...flags) {
    writeFileSync(join(directory, "program.ts"), program);
    const usual = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"];
    for (const compiler of ["ts5", "ts7"]) {
        const tsc = `node_modules/${compiler}/bin/tsc`;
        run(directory, process.execPath, tsc, ...usual, ...flags, "program.ts");
    }
}
export function useClusterAlone(directory) {
    for (const peer of ["pg", "@types/pg", "@electric-sql/pglite"])
        assert(!existsSync(join(directory, "node_modules", peer)), `${peer} was installed unasked`);
    compile(directory, ALONE);
    assert.equal(run(directory, process.execPath, "program.js"), "ERR_CAP_ARGUMENT\n");
}
export function useClusterWithPglite(directory) {
    // PGlite's own declarations need Emscripten's, which it does not bring.
    compile(directory, WITH_PGLITE, "--skipLibCheck");
    assert.equal(run(directory, process.execPath, "program.js"), "false\nERR_CAP_REVOKED\n");
}
/** Only compiled: the package's own tests run `pg` against a server. */
export function useClusterWithPg(directory) {
    compile(directory, WITH_PG, "--noEmit");
}
