import { setImmediate as turn } from "node:timers/promises";
import type { Driver, Pick } from "@capward/conformance";
import type { Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, revocable } from "@capward/runtime";
import { KINDS, type Kind, type Resource } from "./net/kinds.js";
import { bounded } from "./net/loopback.js";
import { OPERATIONS } from "./net/operations.js";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { names, untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";

interface System {
  readonly kind: Kind;
  readonly cap: AnyCap;
  readonly revoke: () => void;
  readonly expire: () => void;
  readonly remaining: () => number;
  /** Those that worked when last observed, oldest first. */
  resources: Resource[];
  readonly cleanUps: (() => unknown)[];
}

const LIFETIME_MS = 3_600_000;

function start(initial: Record<string, unknown>, pick: Pick): System {
  const life = initial["life"] as { kind: keyof typeof KINDS; keepOpen: boolean };
  const kind: Kind = KINDS[life.kind];
  const granted = untyped(testRoot().grant("fs", "net", "process"));
  const scoped = pick([false, true]) ? untyped(granted.within(kind.scope())) : granted;
  let now = 0;
  const revoker = revocable(scoped, { keepOpen: life.keepOpen });
  const timed = expiring(revoker.cap, { ms: LIFETIME_MS, clock: () => now });
  const { cap, remaining } = limited(timed.cap, { uses: initial["budget"] as number });
  const expire = (): void => {
    now += LIFETIME_MS;
    // No timer follows a custom clock: this is what makes the capability read it.
    timed.remaining();
  };
  return { kind, cap, remaining, revoke: revoker.revoke, expire, resources: [], cleanUps: [] };
}

async function outcome(work: () => unknown): Promise<string> {
  return bounded("an operation", Promise.resolve().then(work)).then(() => "Allowed", refusal);
}

export default {
  start,
  actions: {
    Open: ({ kind, cap, resources, cleanUps }) =>
      outcome(async () => {
        const resource = await kind.open(cap, (cleanUp) => cleanUps.push(cleanUp));
        resources.push(resource);
      }),
    Close: async ({ resources }) => {
      await resources.at(-1)?.close();
      return "Done";
    },
    Revoke: ({ revoke }) => (revoke(), "Done"),
    Expire: ({ expire }) => (expire(), "Done"),
    Try: (_system, { operation, held }: { operation: keyof typeof OPERATIONS; held: Permission }) =>
      outcome(() => OPERATIONS[operation](untyped(testRoot().grant(...names([held]))))),
  },
  observe: async (system) => {
    await turn();
    const probes = Promise.all(system.resources.map((resource) => resource.works()));
    const works = await bounded("a resource to answer or close", probes);
    system.resources = system.resources.filter((_, index) => works[index]);
    return { working: system.resources.length, budget: system.remaining() };
  },
  stop: async ({ resources, cleanUps }) => {
    for (const resource of resources) await resource.close();
    for (const cleanUp of cleanUps) await cleanUp();
  },
  outcomes: ["Done", "Allowed", "Lacking", "Revoked", "Expired", "Exhausted"],
} satisfies Driver<System>;
