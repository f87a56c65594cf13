import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";

const NOBODY = 65534;
const MAIN =
  'process.exit(await (await import("@capward/sandbox/cli")).run(process.argv.slice(2)));';

/** `capward run` in a new working directory, from the packages that were copied to `top`. */
export function commandIn(top: string, user: string, env = {}) {
  const cwd = fs.mkdtempSync(join(top, "work-"));
  const ids = process.getuid?.() === 0 && user !== "root" ? { uid: NOBODY, gid: NOBODY } : {};
  if (ids.uid) fs.chownSync(cwd, NOBODY, NOBODY);
  const main = join(top, "main.mjs");
  fs.writeFileSync(main, MAIN);
  const file = [join(top, "bin/node")].find(fs.existsSync) ?? process.execPath;
  const options = { ...ids, cwd, env: { HOME: join(top, "home"), PATH: "/usr/bin:/bin", ...env } };
  /** `through` is a program that starts it, with its arguments. */
  const run = (args: string[], through: string[] = []) =>
    new Promise<{ stdout: string; stderr: string }>((resolve) => {
      const [first, ...rest] = [...through, file, main, ...args];
      execFile(first, rest, options, (_error, stdout, stderr) => resolve({ stdout, stderr }));
    });
  const node = (flags: string[], script: string, ...args: string[]) =>
    run([...flags, "--", file, "-e", script, ...args]);
  return { cwd, run, node };
}
