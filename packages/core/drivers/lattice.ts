import type { Driver } from "@capward/conformance";
import { authorize, combine, defineScope, type Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { outcomeOf } from "./shared/outcome.js";
import { names, untyped, type AnyCap } from "./shared/untyped.js";

interface System {
  cap: AnyCap;
}

const grant = (held: Iterable<Permission>): AnyCap => untyped(testRoot().grant(...names(held)));

export default {
  start: (initial) => ({ cap: grant(initial["held"] as Set<Permission>) }),
  actions: {
    Ask: ({ cap }, permission: Permission) =>
      outcomeOf(() => authorize(cap, permission, "x"), "Allowed"),
    Join: (system, permission: Permission, pick) =>
      outcomeOf(() => {
        const sides = [system.cap, grant([permission])];
        system.cap = combine(...pick([sides, sides.toReversed()]));
      }),
    Meet: (system, family: Permission) =>
      outcomeOf(() => (system.cap = untyped(system.cap.within(defineScope(family, () => true))))),
  },
  observe: ({ cap }) => ({ held: new Set(cap.permissions) }),
  outcomes: ["Done", "Allowed", "Lacking"],
} satisfies Driver<System>;
