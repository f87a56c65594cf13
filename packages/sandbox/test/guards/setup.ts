import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer, type AddressInfo, type ListenOptions } from "node:net";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, vi } from "vitest";
import { sandbox } from "@capward/sandbox";

/** Set by tools/kernels, where all is slow: it brings the probes ready built. */
const PROBES = process.env.CAPWARD_PROBES;
const timeout = PROBES ? 900_000 : 120_000;
vi.setConfig({ testTimeout: timeout, hookTimeout: timeout });

function missing(): string | undefined {
  try {
    execFileSync("cc", ["--version"]);
  } catch {
    return "there is no C compiler";
  }
  return sandbox.support().reason;
}

export function canConfine(): boolean {
  const reason = missing();
  if (reason === undefined) return true;
  if (process.env.CI) throw new Error(`The guards must be tested in CI, but ${reason}`);
  process.stderr.write(`Tests of the sandbox's guards not run: ${reason}\n`);
  return false;
}

const endings: (() => unknown)[] = [];
afterAll(async () => {
  for (const end of endings.reverse()) await end();
});

export function temporary(): string {
  const top = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "guards-")));
  endings.push(() => fs.rmSync(top, { recursive: true }));
  return top;
}

/** Builds one of the C files here, in a directory of its own. */
export function compile(name: string, ...flags: string[]): string {
  const program = join(temporary(), basename(name));
  const source = join(import.meta.dirname, `${name}.c`);
  if (PROBES && flags.length === 0) fs.copyFileSync(join(PROBES, name), program);
  else execFileSync("cc", ["-w", "-pthread", ...flags, "-o", program, source]);
  return program;
}

/** `work` is granted, apart from its exceptions, and `shown` for reading. */
export function makeFiles() {
  const top = temporary();
  const files = "outside/file outside/spare shown/file work/plain work/secret work/fixed/file";
  for (const name of [...files.split(" "), "work/box/key", "work/case/key"]) {
    fs.mkdirSync(join(top, name, ".."), { recursive: true });
    fs.writeFileSync(join(top, name), name, { mode: 0o600 });
  }
  const [work, outside] = [`${top}/work`, `${top}/outside`];
  const env = { OUTSIDE: outside, OUT: `${outside}/file`, SHOWN: `${top}/shown/file` };
  return { top, work, outside, env };
}

/** All that can change about these files, or about what is below them. */
export function stateOf(...paths: string[]): unknown[] {
  return paths.map((path) => {
    const stats = fs.lstatSync(path, { bigint: true });
    const below = stats.isDirectory() ? fs.readdirSync(path).map((name) => join(path, name)) : [];
    const { ino, mode, nlink, size, mtimeNs, ctimeNs } = stats;
    return [path, ino, mode, nlink, size, mtimeNs, ctimeNs, stateOf(...below)];
  });
}

export async function server(options: ListenOptions = { host: "127.0.0.1", port: 0 }) {
  const made = { port: 0, callers: 0 };
  const listener = createServer((socket) => {
    made.callers++;
    socket.on("error", () => {}).resume();
  });
  await once(listener.listen(options), "listening");
  endings.push(() => listener.close());
  made.port = (listener.address() as AddressInfo).port;
  return made;
}

/** Starts an unconfined program that lasts until its input ends, and gives its first line. */
export async function bystander(file: string, args: string[], options = {}) {
  const child = spawn(file, args, options);
  const closed = once(child, "close");
  endings.push(() => (child.stdin.end(), closed));
  return { pid: child.pid!, line: String((await once(child.stdout, "data"))[0]).trim() };
}

export type Outcomes = Record<string, string>;

export async function outcomesOf(probe: ChildProcess): Promise<Outcomes> {
  let output = "";
  probe.stdout!.on("data", (chunk) => (output += chunk));
  const [errors, [code]] = await Promise.all([text(probe.stderr!), once(probe, "close")]);
  if (code !== 0) throw new Error(`The probe failed after:\n${output}${errors}`);
  return Object.fromEntries(output.split("\n").map((line) => line.split(" ")));
}
