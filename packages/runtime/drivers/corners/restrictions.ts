// Rows about options, hooks and logs.
import { authorize, restrict, startUse, type CapError } from "@capward/core";
import { logged, revocable } from "@capward/runtime";
import { outcomeOf, refusal } from "../../../core/drivers/shared/outcome.js";
import { entry, type Probe } from "../../../core/drivers/shared/table.js";
import type { AnyCap } from "../../../core/drivers/shared/untyped.js";
import { polluted } from "../globals/polluted.js";
import { files } from "./members.js";

function errorOf(cap: AnyCap): CapError | undefined {
  try {
    authorize(cap, "fs");
    return undefined;
  } catch (error) {
    return error as CapError;
  }
}

const OWNERS: Record<string, () => object> = {
  own: () => ({ keepOpen: true }),
  inherited: () => Object.create({ keepOpen: true }) as object,
  absent: () => ({}),
  bare: () => Object.create(null) as object,
};

export const RESTRICTIONS: Record<string, Probe> = {
  option(call, owner, isPolluted) {
    const options = Object.assign(entry(OWNERS, owner)(), { name: "mine" });
    const { cap } = polluted(isPolluted === "true" ? { keepOpen: true } : {}, () =>
      call === "restrict" ? restrict(files(), options) : revocable(files(), options as object),
    );
    return !startUse(cap).canEnd;
  },
  ring(capacity, uses) {
    const options = capacity === "default" ? {} : { capacity: Number(capacity) };
    const { cap, entries, dropped } = logged(files(), options);
    for (let i = 1; i <= Number(uses); i++) authorize(cap, "fs", String(i));
    const kept = entries();
    return [kept[0]?.target, kept.at(-1)?.target, kept.length, dropped()];
  },
  loneHooks() {
    const called = new Set<string>();
    for (const hook of ["check", "reserve", "announce", "record"])
      authorize(restrict(files(), { name: hook, [hook]: () => void called.add(hook) }).cap, "fs");
    return [...called];
  },
  equalRefusals() {
    const refusing = (cap: AnyCap, reason: string): AnyCap =>
      restrict(cap, { name: "mine", check: () => ({ code: "ERR_CAP_UNAPPROVED", reason }) }).cap;
    return /older|newer/.exec(
      errorOf(refusing(refusing(files(), "older"), "newer"))?.message ?? "",
    );
  },
  sinkHearsOnce() {
    let heard = 0;
    authorize(logged(files(), { sink: () => heard++ }).cap, "fs");
    return heard;
  },
  longTarget() {
    const { cap, entries } = logged(files());
    for (const length of [8192, 8193]) authorize(cap, "fs", "a".repeat(length));
    const [whole = "", cut = ""] = entries().map(({ target }) => target);
    return [whole.length, cut.length, cut.slice(-2)];
  },
  sinkUsesItsCapability() {
    let inner: CapError | undefined;
    const sink = (): void => void (inner ??= errorOf(cap));
    const { cap } = logged(files(), { sink });
    outcomeOf(() => authorize(cap, "fs"));
    return [refusal(inner), (inner?.cause as Error | undefined)?.message];
  },
};
