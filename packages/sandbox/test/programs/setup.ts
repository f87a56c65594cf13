import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { afterAll, beforeAll } from "vitest";
import { sandbox } from "@capward/sandbox";

export interface Settings {
  except?: string[];
  hide?: string[];
  log?: true | "sink";
  connect?: string[];
  listen?: string;
}

const NOBODY = 65534;
const MODULES = join(import.meta.dirname, "../../../../node_modules");
const isRoot = process.getuid?.() === 0;

/** Root can try an ordinary user too. */
export const USERS = isRoot ? ["root", "an ordinary user"] : ["an ordinary user"];

export function canConfine(): boolean {
  const support = sandbox.support();
  if (support.supported) return true;
  if (process.env.CI) throw new Error(`Confined programs must run in CI, but ${support.reason}`);
  process.stderr.write(`Tests of confined programs not run: ${support.reason}\n`);
  return false;
}

/** Copies the built packages to where any user can read them, which a checkout may not be. */
export function copyPackages(): string {
  const top = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "capward-programs-")));
  afterAll(() => fs.rmSync(top, { recursive: true }));
  fs.chmodSync(top, 0o755);
  const ours = ["core", "runtime", "std", "sandbox"].flatMap((name) =>
    ["package.json", "dist"].map((part) => `@capward/${name}/${part}`),
  );
  for (const path of [...ours, "koffi", "@koromix", "ipaddr.js", "jsonc-parser"])
    if (fs.existsSync(join(MODULES, path)))
      fs.cpSync(join(MODULES, path), join(top, "node_modules", path), { recursive: true });
  fs.copyFileSync(join(import.meta.dirname, "owner.mjs"), join(top, "owner.mjs"));
  if (isRoot && spawnSync(process.execPath, ["-v"], { uid: NOBODY }).error) copyNode(top);
  return top;
}

/** For a Node that is installed in root's home, as version managers do it. */
function copyNode(top: string): void {
  const npm = "lib/node_modules/npm";
  fs.cpSync(process.execPath, join(top, "bin/node"));
  // A Node that came without npm uses the system's.
  if (!fs.existsSync(join(process.execPath, "../..", npm))) return;
  fs.cpSync(join(process.execPath, "../..", npm), join(top, npm), { recursive: true });
  fs.symlinkSync(`../${npm}/bin/npm-cli.js`, join(top, "bin/npm"));
}

/** Gives a project these packages of ours and all that they need, as npm would have. */
export function copyInstalled(project: string, ...names: string[]): void {
  for (const name of names) {
    const [from, to] = [join(MODULES, name), join(project, "node_modules", name)];
    if (fs.existsSync(to) || !fs.existsSync(from)) continue;
    fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true });
    const manifest = JSON.parse(fs.readFileSync(join(from, "package.json"), "utf8"));
    const { dependencies, optionalDependencies, bin } = manifest;
    fs.mkdirSync(join(project, "node_modules/.bin"), { recursive: true });
    if (bin?.[name]) fs.symlinkSync(join("..", name, bin[name]), join(to, "../.bin", name));
    copyInstalled(project, ...Object.keys({ ...dependencies, ...optionalDependencies }));
  }
}

const nodeIn = (top: string): string =>
  [join(top, "bin/node")].find(fs.existsSync) ?? process.execPath;

/** How to start a program as one of {@link USERS}. */
export function optionsFor(top: string, user: string, cwd: string) {
  const ids = isRoot && user !== "root" ? { uid: NOBODY, gid: NOBODY } : {};
  return { ...ids, cwd, env: { HOME: top, PATH: `${dirname(nodeIn(top))}:/usr/bin:/bin` } };
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A working directory that holds a `.env`, and a shell that is confined to it, for one suite. */
export function workplace(top: string, user: string, settings: () => Settings) {
  const cwd = fs.mkdtempSync(join(top, "work-"));
  const outside = `${cwd}.outside`;
  const options = optionsFor(top, user, cwd);
  const owner = () => [nodeIn(top), join(top, "owner.mjs"), JSON.stringify(settings())];
  for (const path of [join(cwd, ".env"), outside]) fs.writeFileSync(path, "secret");
  if (options.uid) execFileSync("chown", ["-R", `${NOBODY}:${NOBODY}`, cwd, outside]);

  let shell: ReturnType<typeof spawn>;
  let lines: AsyncIterator<string>;
  beforeAll(() => {
    // Node's own "pipes" are sockets, which /dev/stdout cannot open.
    shell = spawn("sh", ["-c", '"$@" 2>&1 | cat', "sh", ...owner(), "sh"], options);
    lines = createInterface(shell.stdout!)[Symbol.asyncIterator]();
  });
  afterAll(async () => {
    shell.stdin!.end();
    if (shell.exitCode === null) await once(shell, "close");
  });

  return {
    cwd,
    outside,
    unconfined: (script: string): string =>
      execFileSync("bash", ["-ec", script], { ...options, encoding: "utf8" }).trim(),
    /** Gives all that the script printed, and its status unless that is 0. */
    async run(script: string, interpreter = "bash"): Promise<string> {
      shell.stdin!.write(
        `timeout 50 ${interpreter} -ec ${quoted(script)} </dev/null; echo "@@$?"\n`,
      );
      let output = "";
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        const [text, status] = line.value.split("@@");
        output += `${text}\n`;
        if (status !== undefined) return output.trim() + (status === "0" ? "" : `\nexit ${status}`);
      }
      throw new Error(`the confined shell ended: ${output}`);
    },
    /** The same, from an owner of its own that runs in a new terminal. */
    async runInTerminal(script: string): Promise<string> {
      const python = "import pty, sys; print('exit', pty.spawn(sys.argv[1:]))";
      const child = spawn(
        "/usr/bin/python3",
        ["-c", python, ...owner(), "bash", "-ec", script],
        options,
      );
      const output = Buffer.concat(await child.stdout.toArray()).toString();
      return output
        .replaceAll("\r", "")
        .replace(/exit 0\n$/, "")
        .trim();
    },
  };
}
