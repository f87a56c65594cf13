// If the owner dies, somebody must end the sandbox. The keeper waits for the end of a pipe from the
// owner. Until then it is a shell, which costs a fiftieth of a Node process.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { hasMark, removeOwn, sweep } from "./sweep.js";

function keep(
  mark: number,
  own: string,
  steps: [typeof hasMark, typeof sweep, typeof removeOwn],
): void {
  process.stdin.resume().on("close", () => {
    steps[1]((pid) => steps[0](pid, mark));
    void steps[2](own);
  });
}

/** The text of a call, for `node -e`. Bundlers that keep names wrap functions in `__name`. */
export function programOf(main: (...args: never[]) => void, ...args: string[]): string {
  return `var __name = (f) => f; (${main.toString()})(${args.join(", ")})`;
}

/**
 * Starts a keeper, and gives a function that dismisses it. Its code, and Node, come from this
 * process and not from the disk, where a child may be able to write.
 */
export function startKeeper(
  mark: number,
  own: string,
  node: number,
  onLoss: () => void,
): () => Promise<void> {
  const steps = `[${[hasMark, sweep, removeOwn].join(", ")}]`;
  const command = [
    "/proc/self/fd/3",
    "-e",
    programOf(keep, String(mark), JSON.stringify(own), steps),
  ];
  const [file = "", ...args] = existsSync("/bin/sh")
    ? ["/bin/sh", "-c", 'read line; exec "$@"', "capward-keeper", ...command]
    : command;
  const keeper = spawn(file, args, {
    cwd: "/",
    env: { NODE_V8_COVERAGE: undefined },
    detached: true,
    stdio: ["pipe", "ignore", "ignore", node],
  });
  const gone = new Promise<void>((resolve) =>
    keeper.on("error", () => resolve()).on("exit", () => resolve()),
  );
  void gone.then(onLoss);
  keeper.unref();
  (keeper.stdin as { unref?: () => void } | undefined)?.unref?.();
  return () => {
    keeper.ref();
    keeper.kill("SIGKILL");
    return gone;
  };
}
