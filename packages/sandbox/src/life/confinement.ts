import { setMaxListeners } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import type { CallTable } from "../calls/row.js";
import type { Context } from "../serve/context.js";
import { Dispatcher } from "../serve/dispatcher.js";
import { onEventLoop } from "../serve/event-loop.js";
import { Listener } from "../serve/listener.js";
import { hasProcessTag, removePrivateDirectory, sweep } from "./sweep.js";

/** How long a killed process may take to go, as it can when a disk does not answer. */
const EXIT_TIMEOUT_MS = 5000;

/** What exists for one sandbox besides its first process: its tag, directory and listener. */
export class Confinement {
  readonly processTag: number;
  readonly privateDirectory: string;
  readonly #over = new AbortController();
  #listener: Listener | undefined;

  constructor() {
    const [high = 0, low = 0] = crypto.getRandomValues(new Uint32Array(2));
    this.processTag = 2 ** 52 + (high % 2 ** 20) * 2 ** 32 + low;
    setMaxListeners(0, this.#over.signal);
    this.privateDirectory = mkdtempSync(`${realpathSync.native(tmpdir())}/capward-`);
    for (const name of ["home", "tmp", "shm"]) mkdirSync(`${this.privateDirectory}/${name}`, 0o700);
  }

  /** Aborts when the sandbox ends. */
  get signal(): AbortSignal {
    return this.#over.signal;
  }

  readonly #isMember = (pid: number): boolean => hasProcessTag(pid, this.processTag);

  serve(
    fd: number,
    table: CallTable,
    given: Pick<Context, "use" | "systemPaths" | "observe">,
  ): void {
    const { privateDirectory, signal } = this;
    const context = { ...given, privateDirectory, signal, isMember: this.#isMember };
    const dispatcher = new Dispatcher(table, context);
    this.#listener = new Listener(fd);
    dispatcher.attach(onEventLoop(this.#listener, dispatcher));
  }

  /** Serves no more, and kills every process of the sandbox before it returns. */
  end(): void {
    this.#over.abort();
    try {
      if (this.#listener?.hasProcesses) sweep(this.#isMember);
    } catch {
      // The owner may have no descriptor to spare. `dismantle` tries again.
    }
  }

  /** Ends the sandbox, waits until its processes have gone, and removes what it had. */
  async dismantle(): Promise<void> {
    this.end();
    const limit = performance.now() + EXIT_TIMEOUT_MS;
    for (let ms = 1; this.#listener?.hasProcesses && performance.now() < limit; ms *= 2) {
      await pause(ms);
      this.end();
    }
    this.#listener?.close();
    await removePrivateDirectory(this.privateDirectory);
  }
}
