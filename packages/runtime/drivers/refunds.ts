import type { Driver } from "@capward/conformance";
import { restrict } from "@capward/core";
import { startRefundable } from "@capward/core/internal";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";

function start() {
  const { cap, remaining } = limited(testRoot().grant("fs"), { uses: 1 });
  const state = { current: "", kept: [] as string[] };
  const own = restrict(cap, {
    name: "own",
    reserve: () => undefined,
    settle(keep) {
      if (keep) state.kept.push(state.current);
    },
  });
  const calls = { a: startRefundable(own.cap), b: startRefundable(own.cap) };
  return { calls, state, remaining };
}

export default {
  start,
  actions: {
    Charge({ calls, state }, call: "a" | "b") {
      state.current = call;
      return outcomeOf(() => calls[call].use.authorize({ permission: "fs" }), "Allowed");
    },
    GiveBack({ calls }, call: "a" | "b") {
      calls[call].giveBack?.();
      return "Done";
    },
  },
  observe: ({ remaining, state }) => ({ view: { left: remaining(), kept: new Set(state.kept) } }),
  outcomes: ["Allowed", "Exhausted"],
} satisfies Driver<ReturnType<typeof start>>;
