import { onAbort, type Ending } from "@capward/core/internal";
import type * as Undici from "undici";
import { markIdle, unmarkIdle } from "../idle.js";
import { onFinish, type Handler } from "./handler.js";

/** How long an idle connection waits for a sibling, after the capability that used it has ended. */
const HANDOVER_MS = 250;

/** Makes a client whose sockets, also those still connecting, are destroyed by `signal`. */
export type Open = (signal: AbortSignal) => Undici.Client;

export interface Pool {
  idle(connection: Connection): void;
  closed(connection: Connection): void;
}

/**
 * One connection, which serves one request at a time and belongs to the capability that sent the
 * latest. It can outlive that capability's newest restriction, which may have been made for one
 * request. It never outlives an older one, and never serves a capability that lacks one.
 */
export class Connection {
  readonly #sockets = new AbortController();
  readonly #client: Undici.Client;
  readonly #pool: Pool;
  readonly #ancestors = new Map<Ending, () => void>();
  #newest: Ending | undefined;
  #stopWatching: (() => void) | undefined;
  #handover: NodeJS.Timeout | undefined;
  #isBusy = false;
  #isConnected = false;

  constructor(open: Open, pool: Pool) {
    this.#pool = pool;
    this.#client = open(this.#sockets.signal)
      .on("connect", () => (this.#isConnected = true))
      .on("disconnect", () => {
        this.#isConnected = false;
        if (!this.#isBusy) this.#closeSoon();
      });
  }

  mayServe(endings: readonly Ending[]): boolean {
    for (const ancestor of this.#ancestors.keys()) if (!endings.includes(ancestor)) return false;
    return true;
  }

  /** Gives it to the capability with these restrictions, for one request. */
  assign(endings: readonly Ending[]): void {
    this.#isBusy = true;
    unmarkIdle(this.#closeIfIdle);
    clearTimeout(this.#handover);
    const newest = endings.at(-1);
    for (const ending of endings)
      if (ending !== newest && !this.#ancestors.has(ending))
        this.#ancestors.set(ending, ending(this.#closeIfIdle));
    if (newest === this.#newest) return;
    this.#stopWatching?.();
    this.#newest = newest;
    this.#stopWatching = newest?.(() => {
      if (this.#isBusy || this.#sockets.signal.aborted) return;
      this.#handover = setTimeout(this.#closeIfIdle, HANDOVER_MS).unref();
    });
  }

  /** `fetch` cannot abort a request until it is connected, and a proxy or server may never answer. */
  closeIfAbortedEarly(signal: AbortSignal): void {
    if (this.#isConnected) return;
    if (signal.aborted) return this.close();
    const stop = onAbort(signal, () => this.close());
    this.#client.once("connect", stop);
    this.#sockets.signal.addEventListener("abort", stop);
  }

  send(request: Undici.Dispatcher.DispatchOptions, handler: Handler): void {
    let isOver = false;
    onFinish(handler, (isWhole) => {
      // undici reports an error after the end if the handler throws. By then another may be served.
      if (isOver) return;
      isOver = true;
      this.#isBusy = false;
      if (isWhole && this.#isConnected && !this.#sockets.signal.aborted) {
        this.#pool.idle(this);
        markIdle(this.#closeIfIdle);
      } else this.#closeSoon();
    });
    this.#client.dispatch(request, handler);
  }

  /** A busy one is closed by its `PendingFetch`, which first fails the request with the right error. */
  readonly #closeIfIdle = (): void => {
    if (!this.#isBusy) this.close();
  };

  close(): void {
    this.#retire();
    // At once: Node would revive a socket that the client opened with the aborted signal.
    this.#client.destroy().catch(() => undefined);
  }

  /** For use within one of the client's own callbacks, where its queue is half updated. */
  #closeSoon(): void {
    this.#retire();
    queueMicrotask(() => this.close());
  }

  #retire(): void {
    if (this.#sockets.signal.aborted) return;
    this.#sockets.abort();
    unmarkIdle(this.#closeIfIdle);
    clearTimeout(this.#handover);
    this.#stopWatching?.();
    for (const stop of this.#ancestors.values()) stop();
    this.#pool.closed(this);
  }
}
