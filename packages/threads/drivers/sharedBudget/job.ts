import { authorize, restrict } from "@capward/core";
import { takeCaps } from "@capward/threads";
import { outcomeOf } from "../../../core/drivers/shared/outcome.js";
import { serve, signal } from "../channel/serve.js";
import { GIVE_BACK, HOLDS, ORDER, PROGRESS, REFUSED } from "./cells.js";

const caps = takeCaps({ cap: "fs", thread: "process" });

serve(caps, {
  hold(_: never, cells) {
    const announce = (): void => {
      signal(cells, PROGRESS, HOLDS);
      while (Atomics.load(cells, ORDER) === 0) Atomics.wait(cells, ORDER, 0);
      if (Atomics.load(cells, ORDER) === GIVE_BACK) throw new Error("given back");
    };
    const { cap } = restrict(caps.cap, { name: "slow", announce });
    const outcome = outcomeOf(() => authorize(cap, "fs"));
    if (outcome === "Exhausted") signal(cells, PROGRESS, REFUSED);
    return outcome;
  },
});
