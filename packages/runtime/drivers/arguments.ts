import type { Driver } from "@capward/conformance";
import { allows, authorize, combine, defineScope, restrict, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, lend, limited, logged, requireApproval, revocable } from "@capward/runtime";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";
import { untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";

const root = testRoot();
const all = root.grant("*");
const everything = (): boolean => true;

/** Every spelling of a class must have the same outcome. */
const VALUES: Record<string, readonly unknown[]> = {
  zero: [0],
  one: [1],
  two: [2],
  negative: [-1],
  fraction: [0.5, 1.5],
  nan: [NaN],
  infinite: [Infinity],
  text: ["1"],
  null: [null],
  missing: [undefined],
  boolean: [true, false],
  function: [() => 0],
  object: [{ name: "a name", uses: 1, permission: "fs" }],
  scope: [defineScope("fs", everything)],
  signal: [new AbortController().signal],
  halfSignal: [{ aborted: false }, { addEventListener: everything }],
  permission: [
    "*",
    "fs",
    "fs.read",
    "env.write",
    "net.connect",
    "net.listen",
    "process.spawn",
    "process.thread",
    "a-b.c_d.e",
    "myfs.x",
    "x".repeat(200),
  ],
  misspelt: [
    "fs.raed",
    "fs.reads",
    "fs.read.own",
    "fs.fs.read",
    "net.read",
    "env.list",
    "process.kill",
  ],
  malformed: ["", "fs.", ".a", "a..b", "a b", "a.*", "**", "x".repeat(201)],
  atLimit: [0],
  pastLimit: [1],
};

const times = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
const stacked = (count: number, wrap: (cap: AnyCap) => AnyCap): AnyCap =>
  times(count, everything).reduce(wrap, all);
const wide = times(4097, () => root.grant("fs"));

const CALLS: Record<string, (value: never) => unknown> = {
  grant: (v) => root.grant("fs", v),
  narrow: (v) => all.narrow(v),
  authorize: (v) => authorize(all, v),
  allows: (v) => allows(all, v),
  require: (v) => startUse(all).require(v),
  "access.permission": (v) => startUse(all).authorize({ permission: v }),
  "scope.family": (v) => defineScope(v, everything, { name: "named" }),
  "authorize.target": (v) => authorize(all, "*", v),
  "allows.target": (v) => allows(all, "*", v),
  "access.target": (v) => startUse(all).authorize({ permission: "fs", target: v }),
  access: (v) => startUse(all).authorize(v),
  "scope.admits": (v) => defineScope("fs", v),
  "scope.name": (v) => defineScope("fs", everything, { name: v }),
  within: (v) => all.within(v),
  "grant.count": (v) => root.grant(...(times(v, () => "fs") as ["fs"])),
  "combine.count": (v) => combine(...times(v, () => all)),
  "scopes.depth": (v: number) =>
    stacked(1000 + v, (cap) => untyped(cap.within(defineScope("fs", everything)))),
  "restrictions.depth": (v: number) => stacked(1000 + v, (cap) => revocable(cap).cap),
  // A member that is given twice counts once.
  "combine.width": (v: number) => combine(...wide.slice(0, 4096 + v), ...wide.slice(0, 1)),
  restriction: (v) => restrict(all, v),
  "restriction.name": (v) => restrict(all, { name: v }),
  "restriction.hook": (v) => restrict(all, { name: "named", check: v }),
  limited: (v) => limited(all, v),
  "limited.uses": (v) => limited(all, { uses: v }),
  "expiring.ms": (v) => expiring(all, { ms: v }),
  "expiring.clock": (v) => expiring(all, { ms: 1, clock: v }),
  "expiring.now": (v) => expiring(all, { ms: 1, clock: () => v }),
  "logged.capacity": (v) => logged(all, { capacity: v }),
  "logged.sink": (v) => logged(all, { sink: v }),
  "approval.of": (v) => requireApproval(all, { of: v, need: 1 }),
  "approval.need": (v) => requireApproval(all, { of: 1, need: v }),
  "approval.size": (v: number) => requireApproval(all, { of: 1000 + v, need: 1 }),
  "revocable.keepOpen": (v) => revocable(all, { keepOpen: v }),
  "revocable.signal": (v) => revocable(all, { signal: v }),
  lend: (v) => lend(all, v),
};

export default {
  start: () => undefined,
  actions: {
    Give(_system, { parameter, value }: { parameter: string; value: string }) {
      const [call, spellings] = [CALLS[parameter], VALUES[value]];
      if (!call || !spellings) throw new Error(`the driver does not know ${parameter} or ${value}`);
      // Twice, because a name that was checked once is remembered.
      const outcomes = [...spellings, ...spellings].map((spelling) =>
        outcomeOf(() => call(spelling as never)),
      );
      return [...new Set(outcomes)].join(" or ");
    },
  },
  outcomes: ["Done", "BadArgument"],
} satisfies Driver<undefined>;
