import type { Driver } from "@capward/conformance";
import { restrict, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { at } from "./shared/untyped.js";

const TROUBLE = new Error("the user's code failed");

function start(initial: Record<string, unknown>) {
  const { trouble } = initial["world"] as { trouble: string };
  const view = { told: 0, watches: 0 };
  const failIn = (place: string): void => {
    if (trouble === place) throw TROUBLE;
  };
  const watch = (): (() => void) => {
    failIn("watch");
    view.watches++;
    return () => (view.watches--, failIn("unwatch"));
  };
  const { cap, end } = restrict(testRoot().grant("fs"), { name: "watched", watch });
  const uses = Array.from({ length: 4 }, () => startUse(cap));
  for (const use of uses) use.authorize({ permission: "fs" });
  return { trouble, view, failIn, end, uses, stops: [] as (() => void)[] };
}

type System = ReturnType<typeof start>;

export default {
  start,
  actions: {
    Listen({ trouble, view, failIn, uses, stops }, i: number) {
      // One digit for each listener counts how often it was told.
      const listener = (): void => {
        view.told += 10 ** i;
        if (trouble === "leaves") for (const stop of stops) stop();
        failIn("listener");
      };
      try {
        stops[i] = at(uses, i).onEnd(listener);
      } catch (error) {
        // A latecomer's listener runs at once, and throws at its own caller.
        if (error !== TROUBLE || trouble !== "listener") throw error;
        stops[i] = () => undefined;
      }
      return "Done";
    },
    Leave: ({ stops }, i: number) => (at(stops, i)(), "Done"),
    End: ({ end }) => (end({ code: "ERR_CAP_REVOKED", reason: "it is over" }), "Done"),
  },
  observe: ({ view }) => ({ view }),
  outcomes: ["Done"],
} satisfies Driver<System>;
