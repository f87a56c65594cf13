// Rows about what restrictions offer to `threads`, which need no thread to check.
import { authorize, restrict, type Cap } from "@capward/core";
import { takeApart, type Portable } from "@capward/core/unchecked";
import { expiring, limited, logged, requireApproval, revocable } from "@capward/runtime";
import type { Probe } from "../../../core/drivers/shared/table.js";
import { files } from "./members.js";

function portableOf<Kind>({ cap }: { cap: Cap }): Extract<Portable, { kind: Kind }> {
  return takeApart(cap)[0]?.controls[0]?.portable as never;
}

export const PORTABLES: Record<string, Probe> = {
  portables() {
    const approval = requireApproval(files(), { of: 1, need: 1 });
    const others = [
      revocable(files()),
      expiring(files(), { ms: 1 }),
      limited(files(), { uses: 1 }),
    ];
    const seen = [...others, approval, logged(files())].map((one) => portableOf<string>(one).kind);
    const told: string[] = [];
    portableOf<"approval">(approval).onChange.add(() => told.push("told"));
    approval.approvers[0].approve();
    return [...seen, ...told];
  },
  counter() {
    const budget = limited(files(), { uses: 1 });
    const { counter } = portableOf<"budget">(budget);
    let during = 0;
    const announce = (): void => void (during = counter.held);
    authorize(restrict(budget.cap, { name: "mine", announce }).cap, "fs");
    return [during, counter.held, counter.take()];
  },
  inlet() {
    let asked = 0;
    const sink = (): void => void log.entries();
    const log = logged(files(), { sink });
    const inlet = portableOf<"log">(log);
    inlet.sources.add(() => asked++);
    const steps = [log.entries, log.dropped, () => authorize(log.cap, "fs"), () => inlet.lose(5)];
    return [...steps.map((step) => (step(), asked)), log.dropped()];
  },
};
