import { setMaxListeners } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { ATTRIBUTE_HANDLERS } from "../files/attributes.js";
import { ENTRY_HANDLERS } from "../files/entries.js";
import { OPEN_HANDLERS } from "../files/open.js";
import { RENAME_HANDLERS } from "../files/rename.js";
import { networkHandlers } from "../net/network.js";
import type { Context } from "../serve/context.js";
import { PROCESS_HANDLERS } from "../serve/processes.js";
import { Server } from "../serve/server.js";
import { hasProcessTag, removePrivateDirectory, sweep } from "./sweep.js";

/** How long a killed process may take to go, as it can when a disk does not answer. */
const EXIT_TIMEOUT_MS = 5000;

/** What exists for one sandbox besides its first process: its tag, directory and server. */
export class Confinement {
  readonly processTag: number;
  readonly privateDirectory: string;
  readonly #over = new AbortController();
  #server: Server | undefined;

  constructor() {
    const [high = 0, low = 0] = crypto.getRandomValues(new Uint32Array(2));
    this.processTag = 2 ** 52 + (high % 2 ** 20) * 2 ** 32 + low;
    setMaxListeners(0, this.#over.signal);
    this.privateDirectory = mkdtempSync(`${realpathSync.native(tmpdir())}/capward-`);
    for (const name of ["home", "tmp", "shm"]) mkdirSync(`${this.privateDirectory}/${name}`, 0o700);
  }

  get isOver(): boolean {
    return this.#over.signal.aborted;
  }

  readonly #isMember = (pid: number): boolean => hasProcessTag(pid, this.processTag);

  serve(
    listener: number,
    startOptions: Pick<Context, "use" | "kernelPolicy" | "systemPaths" | "observe">,
  ): void {
    const { signal } = this.#over;
    const handlers = {
      ...OPEN_HANDLERS,
      ...ENTRY_HANDLERS,
      ...RENAME_HANDLERS,
      ...ATTRIBUTE_HANDLERS,
      ...PROCESS_HANDLERS,
      ...networkHandlers(signal),
    };
    const context = {
      ...startOptions,
      privateDirectory: this.privateDirectory,
      isMember: this.#isMember,
      signal,
    };
    this.#server = new Server(listener, handlers, context);
  }

  /** Serves no more, and kills every process of the sandbox before it returns. */
  end(): void {
    this.#over.abort();
    this.#server?.stop();
    try {
      if (this.#server?.hasNoProcesses === false) sweep(this.#isMember);
    } catch {
      // The owner may have no descriptor to spare. `dismantle` tries again.
    }
  }

  /** Ends the sandbox, waits until its processes have gone, and removes what it had. */
  async dismantle(): Promise<void> {
    this.end();
    const limit = performance.now() + EXIT_TIMEOUT_MS;
    for (let ms = 1; this.#server?.hasNoProcesses === false && performance.now() < limit; ms *= 2) {
      await pause(ms);
      this.end();
    }
    this.#server?.close();
    await removePrivateDirectory(this.privateDirectory);
  }
}
