// If the owner dies, somebody must end the sandbox. The reaper waits for the end of a pipe from the
// owner. Until then it is a shell, which costs a fiftieth of a Node process.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { REAPER } from "./programs.text.js";

export interface Reaper {
  /** Settles when it has exited, whether dismissed or not. */
  readonly gone: Promise<void>;
  dismiss(): Promise<void>;
}

/**
 * Starts a reaper. Its code, and Node, come from this
 * process and not from the disk, where a child may be able to write.
 */
export function startReaper(processTag: number, privateDirectory: string, node: number): Reaper {
  const command = [
    "/proc/self/fd/3",
    "-e",
    `${REAPER}(${processTag}, ${JSON.stringify(privateDirectory)})`,
  ];
  const [file = "", ...args] = existsSync("/bin/sh")
    ? ["/bin/sh", "-c", 'read line; exec "$@"', "capward-reaper", ...command]
    : command;
  const reaper = spawn(file, args, {
    cwd: "/",
    env: { NODE_V8_COVERAGE: undefined },
    detached: true,
    stdio: ["pipe", "ignore", "ignore", node],
  });
  const gone = new Promise<void>((resolve) =>
    reaper.on("error", () => resolve()).on("exit", () => resolve()),
  );
  reaper.unref();
  (reaper.stdin as { unref?: () => void } | undefined)?.unref?.();
  const dismiss = (): Promise<void> => {
    reaper.ref();
    reaper.kill("SIGKILL");
    return gone;
  };
  return { gone, dismiss };
}
