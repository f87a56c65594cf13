import type { Driver, Pick } from "@capward/conformance";
import { allows, combine, defineScope, startUse, type Permission, type Use } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, requireApproval, revocable } from "@capward/runtime";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";
import { at, names, untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";

type Request = [permission: Permission, target: string];
type Restriction =
  "Approval" | { tag: "Budget"; value: number } | { tag: "Switch"; value: { keepOpen: boolean } };

/** A capability, and what its owner keeps. */
interface Made {
  readonly cap: AnyCap;
  readonly end?: () => void;
  readonly approve?: () => void;
  readonly remaining?: () => number;
}

const start = () => ({ root: testRoot(), made: [] as Made[], uses: [] as Use[] });
type System = ReturnType<typeof start>;

function add({ made }: System, make: () => Made): string {
  return outcomeOf(() => made.push(make()));
}

const permissionsIn = (requests: Set<Request>): [Permission, ...Permission[]] =>
  names(new Set([...requests].map(([permission]) => permission)));

function narrowed(cap: AnyCap, requests: Set<Request>, pick: Pick): AnyCap {
  // Every request of the instance has the one target, so permissions alone can tell them apart.
  if (pick([true, false])) return untyped(cap.narrow(...permissionsIn(requests)));
  const admits = (target: string, permission: string): boolean =>
    [...requests].some((request) => request[0] === permission && request[1] === target);
  return untyped(cap.within(defineScope("fs", admits)));
}

function restricted(cap: AnyCap, restriction: Restriction, pick: Pick): Made {
  if (restriction === "Approval") {
    const { cap: made, approvers } = requireApproval(cap, { of: 1, need: 1 });
    return { cap: made, approve: approvers[0].approve };
  }
  if (restriction.tag === "Budget") return limited(cap, { uses: restriction.value });
  const { keepOpen } = restriction.value;
  const how = pick(keepOpen ? ["revoke", "abort"] : ["revoke", "abort", "expire"]);
  if (how === "expire") {
    let now = 0;
    return { cap: expiring(cap, { ms: 1, clock: () => now }).cap, end: () => now++ };
  }
  const controller = new AbortController();
  const { cap: made, revoke } = revocable(cap, { keepOpen, signal: controller.signal });
  return { cap: made, end: how === "revoke" ? revoke : () => controller.abort() };
}

export default {
  start,
  actions: {
    Grant: (system, requests: Set<Request>) =>
      add(system, () => ({ cap: untyped(system.root.grant(...permissionsIn(requests))) })),
    // The spec has no step for a grant after this one, so the driver tries it here.
    Seal({ root }) {
      root.seal();
      return outcomeOf(() => root.grant("fs")) === "RootSealed" ? "Done" : "still grants";
    },
    Narrow: (system, { parent, requests }: { parent: number; requests: Set<Request> }, pick) =>
      add(system, () => ({ cap: narrowed(at(system.made, parent).cap, requests, pick) })),
    Restrict: (
      system,
      { parent, restriction }: { parent: number; restriction: Restriction },
      pick,
    ) => add(system, () => restricted(at(system.made, parent).cap, restriction, pick)),
    Combine: (system, { first, second }: { first: number; second: number }) =>
      add(system, () => ({
        cap: combine(at(system.made, first).cap, at(system.made, second).cap),
      })),
    End: ({ made }, cap: number) => outcomeOf(() => at(made, cap).end?.()),
    Approve: ({ made }, cap: number) => outcomeOf(() => at(made, cap).approve?.()),
    Attempt({ made, uses }, { cap: name, request }: { cap: number; request: Request }) {
      const cap = made[name]?.cap ?? ({ permissions: ["*"] } as unknown as AnyCap);
      const [[permission, target], use] = [request, startUse(cap)];
      const foreseen = allows(cap, permission, target);
      const isAllowed = outcomeOf(() => use.authorize({ permission, target })) === "Done";
      if (isAllowed) uses.push(use);
      if (isAllowed !== foreseen) return "not what allows said";
      return isAllowed ? "Allowed" : "Refused";
    },
  },
  observe: ({ made, uses }) => ({
    shown: {
      left: new Map(made.flatMap(({ remaining }, cap) => (remaining ? [[cap, remaining()]] : []))),
      open: new Set(uses.flatMap((use, name) => (use.ended() ? [] : name))),
    },
  }),
  outcomes: ["Done", "Allowed", "Refused"],
} satisfies Driver<System>;
