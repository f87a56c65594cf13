import { fork, type ChildProcess } from "node:child_process";
import { availableParallelism } from "node:os";
import type { Answer } from "./child.js";

const MAX_CHILDREN = 4;
/** Another child pays for its start only with this many files waiting. */
const FILES_PER_CHILD = 150;
const BATCH = 128;
const MAX_SECONDS = 60;
const MAX_HEAP_MB = 2048;

interface Job {
  readonly path: string;
  readonly done: (answer: Answer) => void;
}

/** Child processes that analyse files. One that dies costs only the file that it was on. */
export class Pool {
  readonly #custom: readonly string[];
  readonly #children = new Map<ChildProcess, Job[]>();
  readonly #waiting: Job[] = [];
  #taken = 0;
  #fail: (error: unknown) => void = () => undefined;
  /** Rejects if a child cannot start at all. */
  readonly failure: Promise<never> = new Promise((_, reject) => (this.#fail = reject));

  /** Starts one child at once, so that it loads the parser while the project is being listed. */
  constructor(custom: readonly string[]) {
    this.#custom = custom;
    this.failure.catch(() => undefined);
    this.#start();
  }

  analyse(path: string): Promise<Answer> {
    return new Promise((done) => {
      if (this.#waiting.push({ path, done }) === this.#taken + 1)
        queueMicrotask(() => this.#feed());
    });
  }

  close(): void {
    const children = [...this.#children.keys()];
    this.#children.clear();
    for (const child of children) child.kill();
  }

  #feed(): void {
    const left = (): number => this.#waiting.length - this.#taken;
    // One core is left to this process, which resolves imports meanwhile.
    const limit = Math.min(
      MAX_CHILDREN,
      Math.max(1, availableParallelism() - 1),
      Math.ceil(left() / FILES_PER_CHILD),
    );
    while (this.#children.size < limit) this.#start();
    for (const [child, jobs] of this.#children) {
      if (jobs.length > BATCH / 2 || left() === 0) continue;
      const batch = this.#waiting.slice(this.#taken, (this.#taken += Math.min(BATCH, left())));
      jobs.push(...batch);
      child.send(
        batch.map(({ path }) => path),
        () => undefined,
      );
    }
  }

  #start(): void {
    // The user's NODE_OPTIONS could load code from the project.
    const child = fork(new URL("./child.js", import.meta.url), this.#custom, {
      execArgv: [
        `--max-old-space-size=${MAX_HEAP_MB}`,
        "--max-semi-space-size=32",
        "--stack-size=3000",
      ],
      env: { ...process.env, NODE_OPTIONS: "" },
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    const jobs: Job[] = [];
    let isReady = false;
    let isLate = false;
    let stderr = "";
    const timer = setTimeout(
      () => (jobs.length > 0 ? (isLate = child.kill("SIGKILL")) : timer.refresh()),
      MAX_SECONDS * 1000,
    ).unref();
    this.#children.set(child, jobs);
    child.stderr?.on(
      "data",
      (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-2000)),
    );
    child.on("error", this.#fail).on("message", (message: Answer | "ready") => {
      timer.refresh();
      if (message === "ready") isReady = true;
      else jobs.shift()?.done(message);
      this.#feed();
    });
    child.on("close", () => {
      clearTimeout(timer);
      if (!this.#children.delete(child)) return;
      if (!isReady) return this.#fail(new Error(`The analyser could not start: ${stderr.trim()}`));
      const reason = isLate
        ? `took more than ${MAX_SECONDS} s to analyse`
        : /heap/.test(stderr)
          ? `needs more than ${MAX_HEAP_MB} MB to analyse`
          : "nested too deeply to parse";
      jobs.shift()?.done({ reason });
      this.#waiting.push(...jobs);
      this.#feed();
    });
  }
}
