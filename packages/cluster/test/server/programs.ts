// Finds the machine's own PostgreSQL and PgBouncer.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

const DEBIAN = "/usr/lib/postgresql";

function holding(program: string, folders: readonly string[]): string[] {
  const files = folders.filter(Boolean).map((folder) => join(folder, program));
  return files.filter((file) => existsSync(file)).map((file) => realpathSync(file));
}

const path = (): string[] => (process.env["PATH"] ?? "").split(delimiter);

function findPostgres(): string | undefined {
  const configured = spawnSync("pg_config", ["--bindir"], { encoding: "utf8" });
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN) : [];
  const folders = [
    ...path(),
    ...(configured.status === 0 ? [configured.stdout.trim()] : []),
    ...versions.sort((a, b) => Number(b) - Number(a)).map((name) => join(DEBIAN, name, "bin")),
  ];
  // A package of clients has a folder too, but no server in it.
  return holding("postgres", folders).map((file) => dirname(file))[0];
}

const folder = findPostgres();
const found = { postgresql: folder, pgbouncer: holding("pgbouncer", [...path(), "/usr/sbin"])[0] };
type Package = keyof typeof found;

const missing = (name: Package): string => `${name} was not found; install it, or add it to PATH`;

function need(name: Package): string {
  const place = found[name];
  if (place === undefined) throw new Error(missing(name));
  return place;
}

/** The path of one of PostgreSQL's programs. All come from one version. */
export const postgresProgram = (name: string): string => join(need("postgresql"), name);
export const pgBouncerProgram = (): string => need("pgbouncer");

function has(name: Package): boolean {
  if (found[name] !== undefined) return true;
  if (process.env["CI"]) throw new Error(`Server tests must run in CI, but ${missing(name)}`);
  // Test runners may drop the console output of a file whose tests are all skipped.
  process.stderr.write(`Server tests not run: ${missing(name)}\n`);
  return false;
}

/** Whether tests on a server can run. If not it prints why, or throws where `CI` is set. */
export const hasPostgres = (): boolean => has("postgresql");
/** The same for PgBouncer: `test.runIf(hasPgBouncer())`. */
export const hasPgBouncer = (): boolean => has("pgbouncer");
