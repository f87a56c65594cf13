import { execFile, execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, vi } from "vitest";
import { LOWERING } from "../levels/levels.js";
import { canConfine, copyPackages, USERS } from "../programs/setup.js";

vi.setConfig({ testTimeout: 60_000 });

export const PYTHON = "/usr/bin/python3";
const NOBODY = 65534;
const COMMAND = `import { run } from "@capward/sandbox/cli";
process.exit(await run(process.argv.slice(2)));`;

/** A working directory with these files, beside a made-up home, and ways to run programs there. */
function project(packages: string, user: string, files: Record<string, string> = {}) {
  const top = fs.mkdtempSync(join(packages, "p"));
  const [cwd, home] = [join(top, "work"), join(top, "home")];
  for (const [name, content] of Object.entries({ "a.txt": "a", "../home/.rc": "rc", ...files })) {
    fs.mkdirSync(dirname(join(cwd, name)), { recursive: true });
    fs.writeFileSync(join(cwd, name), content);
  }
  const ids = process.getuid!() === 0 && user !== "root" ? { uid: NOBODY, gid: NOBODY } : {};
  if (ids.uid) execFileSync("chown", ["-R", `${NOBODY}:${NOBODY}`, top]);
  const node = [join(packages, "bin/node")].find(fs.existsSync) ?? process.execPath;
  const run = [node, join(packages, "capward.mjs")];
  const exec = ([file, ...args]: string[], more = {}) =>
    new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
      const env = { PATH: "/usr/bin:/bin", TERM: "dumb", HOME: home, ...LOWERING, ...more };
      const options = { ...ids, cwd, env, timeout: 50_000 };
      const child = execFile(file!, args, options, (_, stdout, stderr) =>
        resolve({ code: child.exitCode, stdout, stderr }),
      );
      child.stdin!.on("error", () => {}).end();
    });
  return {
    top,
    home,
    /** The words of `capward run`. */
    run,
    exec,
    sh: (flags: readonly string[], script: string) =>
      exec([...run, ...flags, "--", "sh", "-c", script]),
  };
}

export function asEachUser(
  suite: (make: (files?: Record<string, string>) => ReturnType<typeof project>) => void,
): void {
  const packages = copyPackages();
  fs.writeFileSync(join(packages, "capward.mjs"), COMMAND);
  describe.skipIf(!canConfine()).for(USERS)("as %s", (user) =>
    suite((files) => project(packages, user, files)),
  );
}
