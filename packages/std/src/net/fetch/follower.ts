// In place of `AbortSignal.any`, which in Node 20 leaves a trace of every call in a long-lived signal.
import { onAbort } from "@capward/core/internal";

/** A controller lives as long as its signal, which is all that `fetch` holds. */
const controllers = new WeakMap<AbortSignal, AbortController>();
/** It holds each function weakly, since the source's other listeners may hold the response. */
let collected: FinalizationRegistry<WeakRef<() => void>> | undefined;

/** Stands apart so that the source holds the controller only weakly. */
function forward(source: AbortSignal, to: WeakRef<AbortController>): () => void {
  const stop = onAbort(source, () => {
    stop();
    to.deref()?.abort(source.reason);
  });
  return stop;
}

function run(then: WeakRef<() => void>): void {
  then.deref()?.();
}

/**
 * A controller that also aborts when `source` does. That lasts until its signal is collected, since
 * an abort fails even a body that has fully arrived.
 */
export function followerOf(source: AbortSignal): AbortController {
  if (typeof source.aborted !== "boolean" || typeof source.addEventListener !== "function") {
    const error = new TypeError("The signal of fetch must be an AbortSignal.");
    throw Object.assign(error, { code: "ERR_INVALID_ARG_TYPE" });
  }
  const controller = new AbortController();
  if (source.aborted) controller.abort(source.reason);
  else {
    controllers.set(controller.signal, controller);
    const stop = forward(source, new WeakRef(controller));
    (collected ??= new FinalizationRegistry(run)).register(controller, new WeakRef(stop));
  }
  return controller;
}
