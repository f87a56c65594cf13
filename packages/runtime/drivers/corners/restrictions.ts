// Rows about options and logs.
import { authorize, restrict, startUse } from "@capward/core";
import { logged, revocable } from "@capward/runtime";
import { entry, type Probe } from "../../../core/drivers/shared/table.js";
import { polluted } from "../globals/polluted.js";
import { files } from "./members.js";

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
};
