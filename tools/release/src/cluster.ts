// `@capward/cluster` with each of its optional peers, and with neither.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "rolldown";
import { manifestOf, ROOT, run, runWith } from "./folder.js";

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

/** Follows the manual's lines, which make `pool` and `store`. */
const WITH_PG = `import { claimRoot, type Cap } from "@capward/core";
const { id, token } = await store.issue({ allow: { "fs.read": true } }, { uses: 5 });
{
  await using held = await store.redeem(claimRoot().grant("fs.read"), token);
  held.cap satisfies Cap<"fs.read">;
  // @ts-expect-error A token adds nothing to the capability that redeems it.
  held.cap satisfies Cap<"fs.write">;
  await held.ready();
  await store.revoke(id);
  await held.ready().catch((error) => console.log(error.code));
}
await store.close();
await pool.end();`;

interface Postgres {
  readonly connection: { host: string; port: number; user: string; password: string };
  remove(): Promise<void>;
}

/** The server of the package's own tests. */
async function startPostgres(): Promise<Postgres> {
  const input = join(ROOT, "packages/cluster/test/server/postgres.ts");
  const file = join(ROOT, "packages/cluster/build/postgres.js");
  await build({ input, platform: "node", output: { file } });
  const built = (await import(pathToFileURL(file).href)) as { startPostgres(): Promise<Postgres> };
  return built.startPostgres();
}

/** The first version that the package's range admits, as npm takes it. */
export function oldestPeer(name: string): string {
  const range = manifestOf("packages/cluster").peerDependencies?.[name] ?? "";
  const [, minor, patch = ".0"] = /^(?:\^|>=)(\d+\.\d+)(\.\d+)?$/.exec(range) ?? [];
  assert(minor, `Cannot tell the oldest ${name} in "${range}".`);
  return `${name}@${minor}${patch}`;
}

/** Checks the program with both compilers, and with it the declarations that it imports. */
function compile(directory: string, program: string, ...flags: string[]): void {
  writeFileSync(join(directory, "program.ts"), program);
  const usual = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  for (const compiler of ["ts5", "ts7"]) {
    const tsc = `node_modules/${compiler}/bin/tsc`;
    run(directory, process.execPath, tsc, ...usual, ...flags, "program.ts");
  }
}

export function useClusterAlone(directory: string): void {
  for (const peer of ["pg", "@types/pg", "@electric-sql/pglite"])
    assert(!existsSync(join(directory, "node_modules", peer)), `${peer} was installed unasked`);
  compile(directory, ALONE);
  assert.equal(run(directory, process.execPath, "program.js"), "ERR_CAP_ARGUMENT\n");
}

export function useClusterWithPglite(directory: string): void {
  // PGlite's own declarations need Emscripten's, which it does not bring.
  compile(directory, WITH_PGLITE, "--skipLibCheck");
  assert.equal(run(directory, process.execPath, "program.js"), "false\nERR_CAP_REVOKED\n");
}

export async function useClusterWithPg(directory: string): Promise<void> {
  const manual = readFileSync(join(ROOT, "docs/library/cluster.md"), "utf8");
  const [, opening = ""] = /```ts\n([^`]*from "pg"[^`]*)```/.exec(manual) ?? [];
  const local = opening.replace(/"postgres:[^"]*"/, "process.env.DATABASE_URL");
  assert.notEqual(local, opening, "The manual no longer opens a pool by its URL.");
  compile(directory, local + WITH_PG);
  const server = await startPostgres();
  try {
    const { user, password, host, port } = server.connection;
    const env = { DATABASE_URL: `postgres://${user}:${password}@${host}:${port}/postgres` };
    assert.equal(runWith(env, directory, process.execPath, "program.js"), "ERR_CAP_REVOKED\n");
  } finally {
    await server.remove();
  }
}
