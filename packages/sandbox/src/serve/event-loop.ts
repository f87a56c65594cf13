import { Pacer } from "../files/listing.js";
import { POLLHUP, POLLIN } from "../kernel/constants.js";
import { pending, watch } from "../kernel/syscall-unchecked.js";
import { Caller } from "./caller.js";
import type { Dispatcher, Loop } from "./dispatcher.js";
import type { Listener } from "./listener.js";

/** A busy child's next call comes sooner than this. */
const LINGER_NS = 500_000;

/**
 * Feeds a dispatcher on the owner's event loop, where its capability lives, a slice at a time. An
 * owner with nothing else to do `lingers`: within a slice it blocks for the next call, which saves a
 * turn of the loop, and lets the kernel switch between the two on one processor.
 */
export function onEventLoop(listener: Listener, dispatcher: Dispatcher, lingers: boolean): Loop {
  let unwatch: (() => void) | undefined;
  const pause = (): void => {
    unwatch?.();
    unwatch = undefined;
  };
  const isRunning = (): boolean => unwatch !== undefined;
  const drain = (): void => {
    for (const pacer = new Pacer(); isRunning() && !pacer.isDue;) {
      const events = pending(listener.fd, POLLIN, lingers ? LINGER_NS : 0);
      if (events & POLLHUP) pause();
      if (!(events & POLLIN)) return;
      const caller = Caller.receive(listener);
      if (caller && !dispatcher.dispatch(caller) && lingers) return;
    }
  };
  return { pause, resume: () => void (unwatch ??= watch(listener.fd, "readable", drain)) };
}
