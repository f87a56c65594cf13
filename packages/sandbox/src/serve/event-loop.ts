import { Pacer } from "../files/listing.js";
import { POLLHUP, POLLIN } from "../kernel/constants.js";
import { pending, watch } from "../kernel/syscall-unchecked.js";
import { Caller } from "./caller.js";
import type { Dispatcher, Loop } from "./dispatcher.js";
import type { Listener } from "./listener.js";

/** Feeds a dispatcher on the owner's event loop, where its capability lives, a slice at a time. */
export function onEventLoop(listener: Listener, dispatcher: Dispatcher): Loop {
  let unwatch: (() => void) | undefined;
  const pause = (): void => {
    unwatch?.();
    unwatch = undefined;
  };
  const isRunning = (): boolean => unwatch !== undefined;
  const drain = (): void => {
    for (const pacer = new Pacer(); isRunning() && !pacer.isDue;) {
      const events = pending(listener.fd);
      if (events & POLLHUP) pause();
      if (!(events & POLLIN)) return;
      const caller = Caller.receive(listener);
      if (caller) dispatcher.dispatch(caller);
    }
  };
  return { pause, resume: () => void (unwatch ??= watch(listener.fd, "readable", drain)) };
}
