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
import { hasMark, removeOwn, sweep } from "./sweep.js";

/** How long a killed process may take to go, as it can when a disk does not answer. */
const PATIENCE_MS = 5000;

/** What exists for one sandbox besides its first process: its mark, directory and server. */
export class Confinement {
  readonly mark: number;
  readonly own: string;
  readonly #over = new AbortController();
  #server: Server | undefined;

  constructor() {
    const [high = 0, low = 0] = crypto.getRandomValues(new Uint32Array(2));
    this.mark = 2 ** 52 + (high % 2 ** 20) * 2 ** 32 + low;
    setMaxListeners(0, this.#over.signal);
    this.own = mkdtempSync(`${realpathSync.native(tmpdir())}/capward-`);
    for (const name of ["home", "tmp", "shm"]) mkdirSync(`${this.own}/${name}`, 0o700);
  }

  get isOver(): boolean {
    return this.#over.signal.aborted;
  }

  readonly #isMember = (pid: number): boolean => hasMark(pid, this.mark);

  serve(listener: number, terms: Pick<Context, "use" | "floor" | "fixtures" | "observe">): void {
    const { signal } = this.#over;
    const handlers = {
      ...OPEN_HANDLERS,
      ...ENTRY_HANDLERS,
      ...RENAME_HANDLERS,
      ...ATTRIBUTE_HANDLERS,
      ...PROCESS_HANDLERS,
      ...networkHandlers(signal),
    };
    const context = { ...terms, own: this.own, isMember: this.#isMember, signal };
    this.#server = new Server(listener, handlers, context);
  }

  /** Serves no more, and kills every process of the sandbox before it returns. */
  end(): void {
    this.#over.abort();
    this.#server?.stop();
    try {
      if (this.#server?.isDeserted === false) sweep(this.#isMember);
    } catch {
      // The owner may have no descriptor to spare. `dismantle` tries again.
    }
  }

  /** Ends the sandbox, waits until its processes have gone, and removes what it had. */
  async dismantle(): Promise<void> {
    this.end();
    const limit = performance.now() + PATIENCE_MS;
    for (let ms = 1; this.#server?.isDeserted === false && performance.now() < limit; ms *= 2) {
      await pause(ms);
      this.end();
    }
    this.#server?.close();
    await removeOwn(this.own);
  }
}
