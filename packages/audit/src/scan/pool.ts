import { spawn, type ChildProcess } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import type { Answer } from "./answer.js";
import { ENGINE_FLAGS } from "./engine-flags.js";
import { lineReader } from "./lines.js";

const MAX_CHILDREN = 4;
/** Another child pays for its start only with this many files waiting. */
const FILES_PER_CHILD = 200;
const BATCH = 48;
/** Batches that a child holds, so that it never waits for this process. */
const AHEAD = 4;
const MAX_SECONDS = 60;
const MAX_HEAP_MB = 2048;
const CHILD = fileURLToPath(new URL("./child.js", import.meta.url));
const FLAGS = [
  `--max-old-space-size=${MAX_HEAP_MB}`,
  "--max-semi-space-size=32",
  "--stack-size=3000",
  ...ENGINE_FLAGS,
];

/** How a process dies when its native stack overflows. The number is Windows' exit code for it. */
const OVERFLOWS = new Set<unknown>(["SIGSEGV", "SIGBUS", "SIGILL", 0xc00000fd]);

interface Job {
  readonly path: string;
  readonly done: (answer: Answer) => void;
}

/** Child processes that analyse files. One that dies costs only the file that it was on. */
export class Pool {
  readonly #custom: readonly string[];
  readonly #children = new Map<ChildProcess, Job[][]>();
  readonly #waiting: Job[] = [];
  /** Batches of a child that died. */
  readonly #again: Job[][] = [];
  readonly #answers = new Map<string, Promise<Answer>>();
  readonly #endings: Promise<unknown>[] = [];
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

  /** A file is analysed once, however often it is asked for. */
  analyse(path: string): Promise<Answer> {
    let answer = this.#answers.get(path);
    if (answer) return answer;
    answer = new Promise((done) => this.#waiting.push({ path, done }));
    this.#answers.set(path, answer);
    const left = this.#waiting.length - this.#taken;
    if (left === 1) queueMicrotask(() => this.#feed());
    // The caller may be in the middle of a long listing, and yield to nothing.
    else if (left % BATCH === 0) this.#feed();
    return answer;
  }

  /** Resolves once the children are gone, so that the system counts their time as this process's. */
  close(): Promise<unknown> {
    const children = [...this.#children.keys()];
    this.#children.clear();
    this.#taken = this.#waiting.length;
    this.#again.length = 0;
    for (const child of children) child.kill("SIGKILL");
    return Promise.all(this.#endings);
  }

  #feed(): void {
    const left = (): number => this.#waiting.length - this.#taken;
    const limit = Math.min(
      MAX_CHILDREN,
      availableParallelism(),
      Math.ceil((left() + this.#again.length) / FILES_PER_CHILD),
    );
    // Smaller towards the end, so that the children finish together.
    const size = (): number =>
      Math.min(BATCH, left(), Math.ceil(left() / (AHEAD * MAX_CHILDREN)) + 15);
    while (this.#children.size < limit) this.#start();
    for (const [child, batches] of this.#children) {
      while (batches.length < AHEAD && left() + this.#again.length > 0) {
        const batch =
          this.#again.shift() ?? this.#waiting.slice(this.#taken, (this.#taken += size()));
        batches.push(batch);
        child.stdin?.write(`${JSON.stringify(batch.map(({ path }) => path))}\n`);
      }
    }
  }

  #start(): void {
    // The user's NODE_OPTIONS could load code from the project. Reading certificates doubles the
    // time to start, and the child connects to nothing.
    const child = spawn(process.execPath, [...FLAGS, CHILD, ...this.#custom], {
      env: { ...process.env, NODE_OPTIONS: "", NODE_EXTRA_CA_CERTS: undefined },
      // Nothing is written to the fourth: the child watches for its end.
      stdio: ["pipe", "pipe", "pipe", "pipe"],
    });
    const batches: Job[][] = [];
    let isReady = false;
    let isLate = false;
    let stderr = "";
    const timer = setTimeout(
      () => (batches.length > 0 ? (isLate = child.kill("SIGKILL")) : timer.refresh()),
      MAX_SECONDS * 1000,
    ).unref();
    this.#children.set(child, batches);
    const receive = lineReader((line) => {
      const message = JSON.parse(line) as Answer[] | "ready";
      timer.refresh();
      if (message === "ready") isReady = true;
      else batches.shift()?.forEach((job, i) => job.done(message[i] as Answer));
      this.#feed();
    });
    this.#endings.push(new Promise((end) => child.on("exit", end).on("error", end)));
    child.on("error", this.#fail);
    // A write to a child that has died fails, and `close` deals with that.
    child.stdin.on("error", () => undefined);
    child.stdout.setEncoding("utf8").on("data", receive);
    child.stderr.on("data", (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-2000)));
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      if (!this.#children.delete(child)) return;
      if (!isReady) return this.#fail(new Error(`The analyser could not start: ${stderr.trim()}`));
      const reason = isLate
        ? `took more than ${MAX_SECONDS} s to analyse`
        : /heap/.test(stderr)
          ? `needs more than ${MAX_HEAP_MB} MB to analyse`
          : OVERFLOWS.has(signal ?? code)
            ? "nested too deeply to parse"
            : `its analyser stopped (${signal ?? `exit code ${code}`})`;
      // The files of the batch that it died on are tried one at a time, to find the cause.
      const suspects = batches.shift() ?? [];
      if (suspects.length === 1) suspects[0]?.done({ reason });
      else this.#again.push(...suspects.map((job) => [job]));
      this.#again.push(...batches);
      this.#feed();
    });
  }
}
