import type { CapError, Use } from "@capward/core";

export type Done = (error: Error | null, ...results: unknown[]) => void;
/** Closes the file: for a holder who waits, for one who does not, or because the capability ended. */
type Shut = (how: "later" | "now" | "ended") => Promise<void> | void;

/**
 * When an open file closes. Its holder's `close` waits for the streams that hold it, and the end of
 * the capability does not. Both wait for system calls, or these could reach a number that was reused.
 */
export class Life {
  readonly #use: Use;
  readonly #shut: Shut;
  readonly #pending = new Set<Done>();
  readonly #holders = new Set<() => void>();
  readonly #endListeners = new Set<(error: CapError) => void>();
  readonly #stop: (() => void) | undefined;
  #closed: Promise<void> | undefined;
  #whenIdle: (() => void) | undefined;
  #ending: CapError | undefined;
  #isShut = false;
  /** Called once, when closing starts. */
  onClosing: (() => void) | undefined;

  constructor(use: Use, shut: Shut) {
    this.#use = use;
    this.#shut = shut;
    if (use.canEnd) this.#stop = use.onEnd((error) => this.#end(error));
  }

  get isOpen(): boolean {
    return !this.#closed || this.#holders.size > 0;
  }

  /** The capability's error, if it ended before the file was closed. */
  ended(): CapError | undefined {
    return this.#ending ?? (this.#isShut ? undefined : this.#use.ended());
  }

  onEnd(listener: (error: CapError) => void): () => void {
    if (this.#ending) listener(this.#ending);
    else this.#endListeners.add(listener);
    return () => void this.#endListeners.delete(listener);
  }

  #end(error: CapError): void {
    this.#ending = error;
    this.#holders.clear();
    this.close().catch(() => undefined);
    this.#shutIfIdle();
    for (const done of this.#pending) queueMicrotask(() => done(error));
    for (const listener of this.#endListeners) listener(error);
  }

  /** The caller's signal joined with the end, for Node to ask between two pieces of a file. */
  signal(given: unknown): unknown {
    const isSignal = typeof given === "object" && given !== null && "aborted" in given;
    if (!this.#use.canEnd || (given !== undefined && !isSignal)) return given;
    const own = given as AbortSignal | undefined;
    const ended = (): CapError | undefined => this.ended();
    return {
      get aborted() {
        return ended() !== undefined || own?.aborted;
      },
      get reason(): unknown {
        return ended() ?? own?.reason;
      },
    };
  }

  /** Keeps the file open until the result is called. `leave` is asked to bring that about. */
  hold(leave: () => void): () => void {
    if (this.isOpen) this.#holders.add(leave);
    return () => {
      this.#holders.delete(leave);
      this.#shutIfIdle();
    };
  }

  /** Keeps the file open while `work` runs. If the capability ends, `callback` hears at once. */
  protected during(work: (done: Done) => void, callback: Done): void {
    let isAnswered = false;
    const answer: Done = (error, ...results) => {
      if (isAnswered) return;
      isAnswered = true;
      callback(error, ...results);
    };
    const finish = (): void => {
      this.#pending.delete(answer);
      this.#shutIfIdle();
    };
    this.#pending.add(answer);
    try {
      work((error, ...results) => {
        const ending = this.ended();
        finish();
        if (ending) answer(ending);
        else answer(error, ...results);
      });
    } catch (error) {
      finish();
      throw error;
    }
  }

  #shutIfIdle(): void {
    if (this.#isShut || !this.#whenIdle || this.#pending.size + this.#holders.size > 0) return;
    this.#isShut = true;
    this.#stop?.();
    this.#whenIdle();
  }

  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    const shut = async (): Promise<void> => this.#shut(this.#ending ? "ended" : "later");
    this.#closed = new Promise((resolve) => (this.#whenIdle = () => resolve(shut())));
    this.#shutIfIdle();
    for (const leave of this.#holders) leave();
    this.onClosing?.();
    return this.#closed;
  }

  closeSync(): void {
    if (this.#closed || this.#pending.size + this.#holders.size > 0)
      return void this.close().catch(() => undefined);
    this.#isShut = true;
    this.#stop?.();
    this.#closed = Promise.resolve();
    void this.#shut("now");
  }
}
