import type { Driver, Pick } from "@capward/conformance";
import { allows, authorize, combine, defineScope, startUse, type Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import {
  expiring,
  lend,
  limited,
  logged,
  requireApproval,
  revocable,
  type Approver,
  type LogEntry,
} from "@capward/runtime";
import { FakeTimers } from "./globals/fake-timers.js";
import { polluted } from "./globals/polluted.js";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { at, untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";

type Request = [Permission, string];
type Wrapper =
  | "ReadOnly"
  | { tag: "OnlyTarget"; value: string }
  | { tag: "With" | "Expiring" | "Limited" | "Logged"; value: number }
  | { tag: "Revocable"; value: { keepOpen: boolean } }
  | { tag: "Approval"; value: { of: number; need: number } };

/** A capability, and what its maker keeps. */
interface Owned {
  readonly cap: AnyCap;
  readonly revoke?: () => unknown;
  readonly remaining?: () => number;
  readonly approvers?: readonly Approver[];
  readonly entries?: () => LogEntry[];
  readonly dropped?: () => number;
  readonly toggleSink?: () => void;
}

interface System {
  readonly owned: Owned[];
  readonly requests: readonly Request[];
  /** The length of a tick, in milliseconds. */
  readonly tick: number;
  now: number;
  closedAs: string;
  readonly timers: FakeTimers;
  close?: () => void;
}

/** Every way to revoke. The end of a loan is one, but it cannot keep things open. */
function revocableBy(parent: AnyCap, keepOpen: boolean, pick: Pick): Owned {
  const way = pick(["revoke", "dispose", "signal", ...(keepOpen ? [] : ["resolve", "reject"])]);
  if (way === "resolve" || way === "reject") {
    let cap = parent;
    let settle = (): void => undefined;
    const loan = lend(parent, (lent) => {
      cap = lent;
      return new Promise<void>(
        (resolve, reject) => (settle = way === "resolve" ? resolve : reject),
      );
    });
    return { cap, revoke: () => (settle(), loan.catch(() => undefined)) };
  }
  const controller = way === "signal" ? new AbortController() : undefined;
  const options = { signal: controller?.signal, ...(keepOpen && { keepOpen }) };
  const given = pick([options, Object.create(options) as typeof options]);
  const made = polluted(pick([{}, { keepOpen: !keepOpen }]), () => revocable(parent, given));
  if (controller) return { cap: made.cap, revoke: () => controller.abort() };
  return { cap: made.cap, revoke: way === "revoke" ? made.revoke : made[Symbol.dispose] };
}

function loggedWithSink(parent: AnyCap, capacity: number): Owned {
  let throws = false;
  let heard: LogEntry | undefined;
  const log = logged(parent, {
    capacity,
    sink: (entry) => {
      heard = entry;
      if (throws) throw new Error("the sink is broken");
    },
  });
  const entries = (): LogEntry[] => {
    const all = log.entries();
    const gist = (entry?: LogEntry): string => JSON.stringify({ ...entry, time: 0 });
    if (gist(all.at(-1)) !== gist(heard)) throw new Error("the sink and the log disagree");
    return all;
  };
  return { ...log, entries, toggleSink: () => (throws = !throws) };
}

function wrap(system: System, parent: AnyCap, wrapper: Wrapper, pick: Pick): Owned {
  if (wrapper === "ReadOnly") return { cap: untyped(parent.narrow("fs.read")) };
  switch (wrapper.tag) {
    case "OnlyTarget":
      return {
        cap: untyped(parent.within(defineScope("fs", (target) => target === wrapper.value))),
      };
    case "With":
      return { cap: combine(parent, at(system.owned, wrapper.value).cap) };
    case "Revocable":
      return revocableBy(parent, wrapper.value.keepOpen, pick);
    case "Expiring": {
      const { cap, remaining } = expiring(parent, {
        ms: wrapper.value * system.tick,
        clock: () => system.now,
      });
      return { cap, remaining: () => remaining() / system.tick };
    }
    case "Limited":
      return limited(parent, { uses: wrapper.value });
    case "Logged":
      return loggedWithSink(parent, wrapper.value);
    case "Approval":
      return requireApproval(parent, wrapper.value);
  }
}

function derive(
  system: System,
  { parent, wrapper }: { parent: number; wrapper: Wrapper },
  pick: Pick,
): string {
  return outcomeOf(() =>
    system.owned.push(wrap(system, at(system.owned, parent).cap, wrapper, pick)),
  );
}

export default {
  start(initial, pick) {
    const system: System = {
      owned: [{ cap: untyped(testRoot().grant("fs")) }],
      requests: [...(initial["requests"] as Set<Request>)],
      tick: pick([1, 0.25, 86_400_000, 2 ** 36]),
      now: pick([0, -5, 2 ** 40]),
      closedAs: "Done",
      timers: new FakeTimers(),
    };
    for (const { value } of initial["setup"] as { value: never }[]) derive(system, value, pick);
    return system;
  },
  actions: {
    Derive: derive,
    Use: (
      { owned },
      { cap, request: [permission, target] }: { cap: number; request: Request },
      pick,
    ) => {
      const given = at(owned, cap).cap;
      const asWrapper = (): void => {
        const use = startUse(given);
        use.require(permission, target);
        use.authorize({ permission, target });
      };
      return outcomeOf(pick([() => authorize(given, permission, target), asWrapper]), "Allowed");
    },
    Open: (system, cap: number) =>
      outcomeOf(() => {
        const use = startUse(at(system.owned, cap).cap);
        use.authorize({ permission: "fs.read", target: "a" });
        if (!use.canEnd) return;
        system.close = system.timers.during(() =>
          use.onEnd((error) => (system.closedAs = refusal(error))),
        );
      }, "Allowed"),
    Revoke: async ({ owned }, cap: number) => {
      await at(owned, cap).revoke?.();
      return "Done";
    },
    Tick: (system) =>
      outcomeOf(() => {
        system.now += system.tick;
        system.timers.fireAll();
      }),
    Approve: ({ owned }, { cap, approver }: { cap: number; approver: number }) =>
      outcomeOf(at(at(owned, cap).approvers ?? [], approver).approve),
    ToggleSink: ({ owned }, cap: number) => outcomeOf(() => at(owned, cap).toggleSink?.()),
  },
  observe(system, pick) {
    // First, because asking a capability anything would also notice that it has ended.
    const { closedAs, now } = system;
    for (const { remaining } of system.owned) remaining?.();
    // A clock that goes back gives no time back.
    system.now -= pick([0, 3 * system.tick]);
    const views = system.owned.map(({ cap, remaining, entries, dropped }) => ({
      allows: new Set(system.requests.filter((request) => allows(cap, ...request))),
      left: remaining?.() ?? 0,
      log: (entries?.() ?? []).map(({ permission, target, allowed, code }) => ({
        request: [permission, target],
        outcome: allowed ? "Allowed" : refusal(code),
      })),
      dropped: dropped?.() ?? 0,
    }));
    system.now = now;
    return { views, closedAs };
  },
  stop: ({ close }) => close?.(),
  outcomes: ["Allowed", "Lacking", "OutOfScope", "Revoked", "Expired", "Exhausted", "Unapproved"],
} satisfies Driver<System>;
