// Following an `AbortSignal` without leaving anything on it. Node keeps a signal from
// `AbortSignal.any` for as long as it has a listener, and Node 20 leaves a trace of each one in its
// sources for good. So a signal gets one such echo, which has a listener only while someone waits.

/** Core is compiled without the platform's types. */
interface Signal {
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}
declare const AbortSignal: { any(signals: Signal[]): Signal };

/** It holds each function weakly: an abort's reason has a stack, which leads back to the signal. */
let abandoned: FinalizationRegistry<WeakRef<() => void>> | undefined;

function echoOf(signal: Signal): Signal | undefined {
  try {
    return AbortSignal.any([signal]);
  } catch {
    // A polyfill's signal cannot be followed.
    return undefined;
  }
}

/** Stands apart so that the echo's listener holds nothing of the signal. */
function relay(echo: Signal, to: WeakRef<Followers>): { start: () => void; stop: () => void } {
  const stop = (): void => echo.removeEventListener("abort", notify);
  const notify = (): void => {
    stop();
    to.deref()?.notify();
  };
  return { start: () => echo.addEventListener("abort", notify), stop };
}

/** One listener for each signal, however many follow it: Node warns at eleven. */
class Followers {
  readonly #signal: Signal;
  readonly #callbacks = new Set<() => void>();
  /** An earlier listener can stop the signal's event. It cannot stop the echo's. */
  readonly #echo: ReturnType<typeof relay> | undefined;
  readonly notify = (): void => this.#callbacks.forEach((each) => each());

  constructor(signal: Signal) {
    this.#signal = signal;
    const echo = echoOf(signal);
    if (!echo) return;
    this.#echo = relay(echo, new WeakRef(this));
    // For a signal that is dropped while someone still waits.
    (abandoned ??= new FinalizationRegistry(run)).register(this, new WeakRef(this.#echo.stop));
  }

  add(callback: () => void): () => void {
    if (this.#callbacks.size === 0) {
      this.#signal.addEventListener("abort", this.notify);
      this.#echo?.start();
    }
    this.#callbacks.add(callback);
    return () => {
      if (!this.#callbacks.delete(callback) || this.#callbacks.size > 0) return;
      this.#echo?.stop();
      this.#signal.removeEventListener("abort", this.notify);
    };
  }
}

function run(then: WeakRef<() => void>): void {
  then.deref()?.();
}

const followers = new WeakMap<Signal, Followers>();

/** Calls `callback`, perhaps twice, when the signal aborts. Returns a function that stops waiting. */
export function onAbort(signal: Signal, callback: () => void): () => void {
  let known = followers.get(signal);
  if (!known) followers.set(signal, (known = new Followers(signal)));
  return known.add(callback);
}
