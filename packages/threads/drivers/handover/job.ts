import { allows, authorize, combine, startUse } from "@capward/core";
import { takeCaps } from "@capward/threads";
import { serve } from "../channel/serve.js";
import { attempt, type Outcome } from "./attempt.js";

const caps = takeCaps({ cap: "fs", other: "fs", thread: "process" });
const { cap, other } = caps;
let resource = "none";
let close = (): void => undefined;

const use = (target: string): Outcome => attempt(() => authorize(cap, "fs.read", target));

serve(caps, {
  use,
  allows: () => allows(cap, "fs.read", "in"),
  useTwice: () =>
    attempt(() =>
      startUse(combine(cap, other)).authorize(
        { permission: "fs.read", target: "in" },
        { permission: "fs.read", target: "other" },
      ),
    ),
  /** A minute passes between any two looks at the clock. */
  useInHaste() {
    let now = 0;
    performance.now = () => (now += 60_000);
    const outcome = use("in");
    Reflect.deleteProperty(performance, "now");
    return outcome;
  },
  flood(count: number) {
    Error.stackTraceLimit = 0;
    for (let i = 1; i <= count; i++) {
      try {
        authorize(cap, "fs.read", String(i));
      } catch {
        // Each is out of scope.
      }
    }
  },
  open() {
    const opened = startUse(cap);
    opened.authorize({ permission: "fs.read", target: "in" });
    resource = "open";
    close = opened.onEnd(() => (resource = "ended"));
  },
  close() {
    close();
    resource = "none";
  },
  resource: () => resource,
  describe: () => /^Cap<fs within only \((.*)\)>$/.exec(String(cap))?.[1],
});
