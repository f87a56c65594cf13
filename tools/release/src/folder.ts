import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("../../..", import.meta.url));

/** No tool may call home, and NODE_PATH could supply what an install lacks. */
export const ENV: NodeJS.ProcessEnv = {
  ...process.env,
  NO_COLOR: "1",
  FORCE_COLOR: undefined,
  NODE_PATH: undefined,
  DENO_NO_UPDATE_CHECK: "1",
  DO_NOT_TRACK: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  NPM_CONFIG_UPDATE_NOTIFIER: "false",
};

/** Only so that a step which hangs does not hide those after it. */
const TIMEOUT_MS = 20 * 60_000;

export function run(cwd: string, program: string, ...args: string[]): string {
  return runWith({}, cwd, program, ...args);
}

export function runWith(more: object, cwd: string, program: string, ...args: string[]): string {
  const env = { ...ENV, ...more };
  const limits = { timeout: TIMEOUT_MS, maxBuffer: Infinity };
  return execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe", ...limits });
}

export function npm(cwd: string, ...args: string[]): string {
  const cli = process.env["npm_execpath"];
  if (cli === undefined) throw new Error("Run this through `npm run smoke`.");
  return run(cwd, process.execPath, cli, ...args);
}

export function emptyProject(directory: string): string {
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, "package.json"), '{ "name": "user", "type": "module" }');
  return directory;
}

/** A new project with nothing but these packages. */
export function project(directory: string, ...packages: string[]): string {
  const flags = ["--no-audit", "--no-fund", "--prefer-offline"];
  npm(emptyProject(directory), "install", ...flags, ...packages);
  return directory;
}

export function copyFixture(name: string, into: string): void {
  cpSync(join(ROOT, "tools/release/fixtures", name), into, { recursive: true });
}

export interface Manifest {
  readonly name: string;
  readonly dependencies?: Record<string, string>;
  readonly optionalDependencies?: Record<string, string>;
  readonly peerDependencies?: Record<string, string>;
}

export function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8")) as Manifest;
}

/** Tarballs by the name of their package. */
export type Tarballs = Record<string, string>;

/** Gives a function that packs these folders of `packages/` and the layers under them, each once. */
export function packer(into: string): (...layers: string[]) => Tarballs {
  const packed: Tarballs = {};
  const pack = (layer: string): Tarballs => {
    const { name, dependencies = {} } = manifestOf(`packages/${layer}`);
    const args = ["pack", "--silent", "--pack-destination", into];
    const file = (packed[name] ??= join(into, npm(join(ROOT, "packages", layer), ...args).trim()));
    const below = Object.keys(dependencies).flatMap(
      (each) => /^@capward\/(.*)/.exec(each)?.[1] ?? [],
    );
    return { [name]: file, ...packAll(...below) };
  };
  const packAll = (...layers: string[]): Tarballs =>
    Object.fromEntries(layers.flatMap((layer) => Object.entries(pack(layer))));
  return packAll;
}
