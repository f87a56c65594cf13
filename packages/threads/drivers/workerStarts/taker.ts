import { takeCaps } from "@capward/threads";
import { carried } from "../../../core/drivers/shared/carried.js";
import { serve } from "../channel/serve.js";

const WANTED: Record<string, unknown> = {
  null: null,
  text: "cap",
  unknownName: { cap: "fs", third: "fs" },
  tooMuch: { cap: ["fs", "net"] },
  narrowed: { cap: "fs.read" },
  again: { spare: "fs" },
};

// At depth 1, `serve` uses no capability.
serve({} as never, {
  take({ how, asked }: { how: string; asked: Set<string> }) {
    let seen = new Set<string>();
    const take = (): unknown =>
      (seen = new Set(takeCaps(WANTED[how] as { cap: "fs" }).cap.permissions));
    return { error: carried(take, asked), charged: 0, seen };
  },
});
