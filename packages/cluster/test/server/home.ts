// A folder, a user and a port for a server that must not outlive this process.
import { execFile, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { chownSync, mkdtempSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

export interface Home {
  readonly path: string;
  /** Runs a program in the folder, as its owner. */
  run(program: string, ...args: string[]): Promise<{ stdout: string }>;
  /** Stops the server and removes the folder. That also happens when this process dies. */
  remove(): Promise<void>;
}

// The servers refuse to run as root, and "nobody" saves adding a user to the machine.
const nobody = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/**
 * A shell in the folder runs `script`, with `program` as `$1`. There `read _` returns when the server
 * must end, since the shell's input closes with this process, however that dies.
 */
export function makeHome(script: string, program: string, files: Record<string, string>): Home {
  // Root's own TMPDIR may be closed to other users.
  const path = mkdtempSync(join(nobody ? "/tmp" : tmpdir(), "capward-postgres-"));
  const options = { ...nobody, cwd: path, env: { PATH: "/usr/bin:/bin", LC_ALL: "C" } };
  if (nobody) chownSync(path, nobody.uid, nobody.gid);
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(path, name), text);
    if (nobody) chownSync(join(path, name), nobody.uid, nobody.gid);
  }
  const shell = spawn("sh", ["-c", `${script}; rm -rf "$2"`, "sh", program, path], {
    ...options,
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  const exited = once(shell, "exit");
  return {
    path,
    run: (file, ...args) => promisify(execFile)(file, args, options),
    async remove() {
      shell.stdin.end();
      await exited;
    },
  };
}

/** It is below the ports that the kernel lends to clients, so none takes it during a restart. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(12_000, 32_000);
    const probe = createServer().listen(port, "127.0.0.1");
    try {
      await once(probe, "listening");
      await once(probe.close(), "close");
      return port;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    }
  }
}

export async function waitUntil(what: string, holds: () => Promise<boolean>): Promise<void> {
  for (const deadline = performance.now() + 60_000; !(await holds()); await sleep(20))
    if (performance.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
}
