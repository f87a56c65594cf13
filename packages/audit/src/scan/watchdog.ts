import { Worker } from "node:worker_threads";

const WATCH = `
  const end = () => process.kill(process.pid, "SIGKILL");
  new (require("node:net").Socket)({ fd: 3, writable: false }).on("error", end).on("close", end).resume();
`;

/**
 * Ends this process once the parent is gone, however it went: the system then closes the parent's
 * end of descriptor 3. It takes a thread, because this one may be deep in the parser.
 */
export function dieWithParent(): void {
  // Sharing this thread's output would open it as a stream, after which a write to a full pipe
  // fails instead of waiting.
  new Worker(WATCH, { eval: true, execArgv: [], stdout: true, stderr: true }).unref();
}
