// If the owner dies, somebody must end the sandbox. The keeper waits for the end of a pipe from the
// owner. Until then it is a shell, which costs a fiftieth of a Node process.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { KEEPER } from "./programs.text.js";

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
  const command = ["/proc/self/fd/3", "-e", `${KEEPER}(${mark}, ${JSON.stringify(own)})`];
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
