// Rows about how a capability ends, and who is told.
import { getEventListeners } from "node:events";
import { authorize, combine, restrict, startUse, type Cap, type Use } from "@capward/core";
import { endWithAll } from "@capward/core/unchecked";
import { expiring, lend, revocable } from "@capward/runtime";
import { outcomeOf, refusal } from "../../../core/drivers/shared/outcome.js";
import type { Probe } from "../../../core/drivers/shared/table.js";
import { access, emptied, files, only } from "./members.js";

function opened(cap: Cap, target?: string): Use {
  const use = startUse(cap);
  use.authorize(access(target));
  return use;
}

function replacing<T>(owner: object, values: object, action: () => T): T {
  const saved = Object.keys(values).map((key) => [key, Reflect.get(owner, key) as unknown]);
  Object.assign(owner, values);
  try {
    return action();
  } finally {
    Object.assign(owner, Object.fromEntries(saved));
  }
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
  secondEnding() {
    const { cap, end } = restrict(files(), { name: "mine" });
    end({ code: "ERR_CAP_EXPIRED", reason: "first" });
    end({ code: "ERR_CAP_REVOKED", reason: "second" });
    return outcomeOf(() => authorize(cap, "fs"));
  },
  laterMember() {
    const [first, second] = [revocable(only("0")), revocable(only("1"))];
    const use = opened(combine(first.cap, second.cap), "0");
    let told = 0;
    use.onEnd(() => told++);
    use.authorize(access("1"));
    const before = told;
    second.revoke();
    return [before, told];
  },
  brokenBuiltIn: () =>
    [new RangeError(), undefined].map((thrown) => {
      const { cap, revoke } = revocable(files());
      let heard: unknown;
      opened(cap).onEnd((error) => (heard = error));
      const join = (): never => {
        throw thrown;
      };
      replacing(Array.prototype, { join }, revoke);
      return heard instanceof Error ? heard.name : heard && "an object";
    }),
  timer() {
    const calls: string[] = [];
    let [now, wake] = [0, (): void => undefined];
    const setTimeout = (next: () => void, ms: number): object => {
      wake = next;
      calls.push(`set ${ms}`);
      return { unref: () => calls.push("unref") };
    };
    replacing(globalThis, { setTimeout, clearTimeout: () => calls.push("clear") }, () => {
      const stop = opened(expiring(files(), { ms: 1.5, clock: () => now }).cap).onEnd(() => 0);
      now = 1;
      wake();
      stop();
    });
    return calls;
  },
  longTimer() {
    let delay = 0;
    const setTimeout = (_: unknown, ms: number): number => (delay = ms);
    replacing(globalThis, { setTimeout }, () =>
      opened(expiring(files(), { ms: 2 ** 32 }).cap).onEnd(() => 0),
    );
    return delay;
  },
  stoppedEvent() {
    const controller = new AbortController();
    controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
    let told = 0;
    opened(revocable(files(), { signal: controller.signal }).cap).onEnd(() => told++);
    controller.abort();
    return told;
  },
  needlessWatches() {
    const [afterClosing, keptOpen] = [false, true].map((keepOpen) => {
      let watches = 0;
      const watch = (): (() => void) => (watches++, () => undefined);
      const { cap } = restrict(only("1"), { name: "watched", keepOpen, watch });
      const use = opened(combine(only("0"), cap), "0");
      const stop = use.onEnd(() => 0);
      if (!keepOpen) stop();
      use.authorize(access("1"));
      return watches;
    });
    return [afterClosing, keptOpen];
  },
  revokedByHook: () =>
    [false, true].map((keepOpen) => {
      const { cap, revoke } = revocable(files(), { keepOpen });
      const hooked = restrict(cap, { name: "mine", announce: () => revoke() }).cap;
      return outcomeOf(() => authorize(hooked, "fs"));
    }),
  clockAfterEnd() {
    let asked = 0;
    const { remaining } = expiring(files(), { ms: 1, clock: () => asked++ });
    remaining();
    const before = asked;
    remaining();
    return asked - before;
  },
  nullReason() {
    const { cap, revoke } = revocable(files());
    revoke(null as never);
    return outcomeOf(() => authorize(cap, "fs"));
  },
  lendForNull: () => String(lend(files(), () => null)),
  manyFollowers() {
    const controller = new AbortController();
    const { signal } = controller;
    const follower = (): Use => opened(revocable(files(), { signal }).cap);
    let told = 0;
    const stops = Array.from({ length: 12 }, () => follower().onEnd(() => told++));
    stops[0]?.();
    const listeners = getEventListeners(signal, "abort").length;
    controller.abort();
    return [listeners, told];
  },
  polyfilledSignal() {
    const target = new EventTarget();
    const signal = Object.assign(target, { aborted: false });
    let told = 0;
    const any = (): never => JSON.parse("") as never;
    const use = opened(revocable(files(), { signal: signal as AbortSignal }).cap);
    replacing(AbortSignal, { any }, () => use.onEnd(() => told++));
    signal.aborted = true;
    target.dispatchEvent(new Event("abort"));
    return told;
  },
  lendToAsync: () =>
    lend({} as Cap, async () => undefined).catch((error: unknown) => [
      "a rejection",
      refusal(error),
    ]),
};
