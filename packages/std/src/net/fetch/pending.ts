import type { CapError, Use } from "@capward/core";
import type { Options } from "../../options.js";
import type { Connection } from "./connection.js";
import { followerOf } from "./follower.js";
import { onFinish, onStart, type Abort, type Handler } from "./handler.js";

interface Hop {
  abort?: Abort;
  connection?: Connection;
}

const READERS = ["arrayBuffer", "blob", "bytes", "formData", "json", "text"];

/** One call of `fetch` and its requests, which are aborted when the capability ends. */
export class PendingFetch {
  readonly #ending = new AbortController();
  readonly #hops = new Set<Hop>();
  readonly #stop: () => void;
  /** Aborts at the ending, and with the caller's signal. */
  readonly #either: AbortController;
  /** A `Request` stops following its signal once it is collected. */
  readonly sources: unknown;
  #isCalling = true;
  /** Weak, because Node closes a body that no one reads when its response is collected. */
  #response: WeakRef<Response> | undefined;

  /** Puts its own signal into `options`. */
  constructor(use: Use, input: Request | undefined, options: Options) {
    const { signal = input?.signal } = options as { signal?: AbortSignal | null };
    this.#either = signal ? followerOf(signal) : this.#ending;
    options["signal"] = this.#either.signal;
    this.sources = [input, signal];
    this.#stop = use.onEnd((error) => this.#end(error));
  }

  #end(error: CapError): void {
    const hops = [...this.#hops];
    this.#ending.abort(error);
    this.#either.abort(error);
    for (const { abort, connection } of hops) {
      // The signal alone is not enough: see `takeOverRedirects`.
      abort?.(error);
      connection?.close();
    }
    const response = this.#response?.deref();
    if (response) failReaders(response, error);
  }

  /** Follows one request to its end. Call the result with the connection that it takes. */
  track(handler: Handler): (connection: Connection) => void {
    const hop: Hop = {};
    this.#hops.add(hop);
    onStart(handler, (abort) => (hop.abort = abort));
    onFinish(handler, () => {
      this.#hops.delete(hop);
      this.#stopIfIdle();
    });
    return (connection) => void (hop.connection = connection);
  }

  /** Until the result is called, the signal aborts at an ending even if no request is tracked. */
  hold(): () => void {
    const hop: Hop = {};
    this.#hops.add(hop);
    return () => {
      this.#hops.delete(hop);
      this.#stopIfIdle();
    };
  }

  throwIfEnded(): void {
    this.#ending.signal.throwIfAborted();
  }

  /** The call has returned, with this response if it succeeded. A body may still be arriving. */
  release(response: Response | undefined): void {
    this.#isCalling = false;
    if (response && this.#hops.size > 0) this.#response = new WeakRef(response);
    this.#stopIfIdle();
  }

  #stopIfIdle(): void {
    if (!this.#isCalling && this.#hops.size === 0) this.#stop();
  }
}

/** A read that starts after an abort would give a bare `AbortError`, whatever the reason was. */
function failReaders(response: Response, error: CapError): void {
  const value = (): Promise<never> => Promise.reject(error);
  for (const name of READERS)
    if (name in response)
      Reflect.defineProperty(response, name, { value, configurable: true, writable: true });
}
