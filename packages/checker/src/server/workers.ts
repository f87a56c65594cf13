import { fork, type ChildProcess } from "node:child_process";
import type { Attempt, Engine } from "./answer.js";

/** What a worker tells the server. One that is `spent` gets no more work. */
export type Report =
  | { readonly kind: "started" }
  | { readonly kind: "done"; readonly result: Attempt; readonly spent: boolean };

/** The processes of one engine. One that finishes stays warm for the next request. */
export class Workers {
  readonly #engine: Engine;
  readonly #idle = new Set<ChildProcess>();
  readonly #alive = new Set<ChildProcess>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Never rejects. The signal kills the process, and its reason becomes the cause. */
  run(config: string, signal: AbortSignal, onStart?: () => void): Promise<Attempt> {
    if (signal.aborted) return Promise.resolve(stopped(String(signal.reason)));
    const [worker = this.#start()] = this.#idle;
    this.#idle.delete(worker);
    return new Promise((resolve) => {
      const finish = (result: Attempt, spent: boolean): void => {
        signal.removeEventListener("abort", onAbort);
        worker.off("message", onMessage).off("exit", onExit).off("error", onError);
        if (spent) worker.kill("SIGKILL");
        else this.#idle.add(worker);
        resolve(result);
      };
      const onAbort = (): void => finish(stopped(String(signal.reason)), true);
      const onError = (error: Error): void => finish(stopped(error.message), true);
      const onExit = (code: number | null, name: string | null): void =>
        finish(stopped(`its process ended (${name ?? code}), perhaps for lack of memory`), true);
      const onMessage = (report: Report): void =>
        report.kind === "done" ? finish(report.result, report.spent) : onStart?.();
      signal.addEventListener("abort", onAbort);
      worker.on("message", onMessage).on("exit", onExit).on("error", onError);
      worker.send(config);
    });
  }

  close(): void {
    for (const worker of this.#alive) worker.kill("SIGKILL");
  }

  #start(): ChildProcess {
    const worker = fork(new URL("worker.js", import.meta.url), [this.#engine], {
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    const forget = (): void => {
      this.#idle.delete(worker);
      this.#alive.delete(worker);
    };
    this.#alive.add(worker);
    return worker.on("exit", forget).on("error", forget);
  }
}

function stopped(cause: string): Attempt {
  return { verdict: "unknown", reason: "limit", cause };
}
