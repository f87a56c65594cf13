import type { ChildProcess } from "node:child_process";

/** Starts `clearUp` when the child exits, and holds back `close` until it is done. */
export function closeAfter(child: ChildProcess, clearUp: () => Promise<void>): void {
  const emit = child.emit.bind(child) as (...args: unknown[]) => boolean;
  let cleared: Promise<void> | undefined;
  const value = (...args: unknown[]): boolean => {
    if (args[0] === "exit" || args[0] === "close") cleared ??= clearUp();
    if (args[0] !== "close") return emit(...args);
    void cleared?.then(() => process.nextTick(emit, ...args));
    return true;
  };
  Object.defineProperty(child, "emit", { value, writable: true, configurable: true });
}
