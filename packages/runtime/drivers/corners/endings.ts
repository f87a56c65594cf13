// Rows about how a capability ends, and who is told.
import { combine, startUse, type Cap, type Use } from "@capward/core";
import { endWithAll } from "@capward/core/unchecked";
import { expiring, revocable } from "@capward/runtime";
import type { Probe } from "../../../core/drivers/shared/table.js";
import { access, emptied, files } from "./members.js";

function opened(cap: Cap): Use {
  const use = startUse(cap);
  use.authorize(access());
  return use;
}

export const ENDINGS: Record<string, Probe> = {
  binding(other) {
    let now = 0;
    const timed = expiring(files(), { ms: 1, clock: () => now }).cap;
    const { cap, revoke } = revocable(other === "empty" ? emptied(timed) : timed);
    if (other === "revoked") revoke();
    if (other === "expired") now = 1;
    const use = opened(combine(files(), cap));
    endWithAll(use);
    let told = 0;
    const stop = use.onEnd(() => told++);
    const before = use.ended() !== undefined;
    revoke();
    stop();
    return [before, use.ended() !== undefined, told];
  },
  clock(...times) {
    let time = "0";
    const clock = (): number => (time === "throws" ? (JSON.parse("") as number) : Number(time));
    const { cap, remaining } = expiring(files(), { ms: 10, clock });
    let isTold = false;
    const stop = opened(cap).onEnd(() => (isTold = true));
    const left = times.map((next) => ((time = next), remaining()));
    stop();
    return [...left, isTold];
  },
};
