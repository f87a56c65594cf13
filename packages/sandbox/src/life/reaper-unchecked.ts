// If the owner dies or is blocked, somebody must end the sandbox. The reaper waits for the end of a
// pipe from the owner, or for a signal from another of its threads. Until then it is a shell, which
// costs a fiftieth of a Node process.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { startGuarded, type Plan } from "@capward/std/internal";
import { REAPER } from "./programs.text.js";

/** It says that it is ready once the signal, which is ignored by default, would be heard. */
const WAIT = `trap '' PIPE; trap 'exec "$@"' URG; echo; read line; exec "$@"`;

export interface Reaper {
  /** Settles once it can be woken, if it gets that far. */
  readonly ready: Promise<void>;
  /** Settles when it has exited, whether dismissed or not, or with the error if it never started. */
  readonly gone: Promise<Error | undefined>;
  /** Has it do its work now, with descriptors of its own. */
  wake(): Promise<unknown>;
  dismiss(): Promise<unknown>;
}

/**
 * Starts a reaper. Its code, and Node, come from this
 * process and not from the disk, where a child may be able to write.
 */
export function startReaper(
  plan: Plan,
  processTag: number,
  privateDirectory: string,
  node: number,
): Reaper {
  const hasShell = existsSync("/bin/sh");
  const command = [
    "/proc/self/fd/3",
    "-e",
    `${REAPER}(${processTag}, ${JSON.stringify(privateDirectory)}, ${hasShell})`,
  ];
  const [file = "", ...args] = hasShell
    ? ["/bin/sh", "-c", WAIT, "capward-reaper", ...command]
    : command;
  const reaper = startGuarded(plan, { leadsGroup: false, signal: "SIGURG" }, () =>
    spawn(file, args, {
      cwd: "/",
      env: { NODE_V8_COVERAGE: undefined },
      detached: true,
      stdio: ["pipe", "pipe", "ignore", node],
    }),
  );
  const gone = new Promise<Error | undefined>((resolve) =>
    reaper.on("error", resolve).on("exit", () => resolve(undefined)),
  );
  const ready = new Promise<void>((resolve) =>
    reaper.stdout?.on("error", () => undefined).once("data", () => resolve()),
  );
  const closeOutput = (): void => void reaper.stdout?.destroy();
  void Promise.race([ready, gone]).then(closeOutput);
  reaper.unref();
  (reaper.stdin as { unref?: () => void } | undefined)?.unref?.();
  const after = (act: () => unknown) => (): Promise<unknown> => {
    reaper.ref();
    // Without an id, Node's `kill` could signal this process's own group.
    if (reaper.pid !== undefined) act();
    return gone;
  };
  return {
    ready,
    gone,
    wake: after(() => reaper.stdin?.destroy()),
    dismiss: after(() => reaper.kill("SIGKILL")),
  };
}
