import type { Context } from "node:vm";
import type { Driver, Pick } from "@capward/conformance";
import * as core from "@capward/core";
import type { Permission, Root } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { IMITATIONS } from "./shared/imitations.js";
import { outcomeOf } from "./shared/outcome.js";
import { loadCore, newRealm, type Copy } from "./attenuation/realm.js";
import { at, names, untyped, type AnyCap } from "./shared/untyped.js";

interface System {
  readonly api: Copy;
  readonly realm?: Context;
  readonly requests: readonly [Permission, string][];
  readonly caps: AnyCap[];
  root?: Root;
}

/* oxlint-disable typescript/unbound-method -- methods are borrowed on purpose */
const FAKE = -1;
const stranger = untyped(testRoot().grant("*"));

function rootOf({ root }: System): Root {
  if (!root) throw new Error("the spec uses a root that was never claimed");
  return root;
}

function named({ caps, realm }: System, index: number, pick: Pick): AnyCap {
  if (index !== FAKE) return at(caps, index);
  // To a fresh realm, `stranger` is a genuine capability of another copy of the package.
  const ways = realm && caps.length > 0 ? [...IMITATIONS, () => stranger] : IMITATIONS;
  return pick(ways)(caps[0] ?? stranger) as AnyCap;
}

/** Methods are borrowed from a genuine capability, since an imitation may have none. */
const methods = ({ caps }: System): AnyCap => caps[0] ?? stranger;

function keep(system: System, make: () => core.Cap): string {
  return outcomeOf(() => system.caps.push(untyped(make())));
}

/** Once the root is taken, another copy of the package must be turned away as well. */
async function claimant(system: System, pick: Pick): Promise<Copy> {
  return system.root && system.realm && pick([false, true]) ? loadCore(system.realm) : system.api;
}

const actions = {
  Claim: async (system, _args: never, pick) => {
    const api = await claimant(system, pick);
    return outcomeOf(() => (system.root = api.claimRoot()));
  },
  TryClaim: async (system, _args: never, pick) => {
    const root = (await claimant(system, pick)).tryClaimRoot();
    system.root = root ?? system.root;
    return root ? "Done" : "Nothing";
  },
  ClaimForTests: async (system, _args: never, pick) =>
    outcomeOf((await claimant(system, pick)).testRoot),
  Seal: (system) => outcomeOf(rootOf(system).seal),
  Grant: (system, permissions: Set<Permission>) =>
    keep(system, () => rootOf(system).grant(...names(permissions))),
  Narrow: (system, { cap, kept }: { cap: number; kept: Set<Permission> }, pick) =>
    keep(system, () => {
      return Reflect.apply(methods(system).narrow, named(system, cap, pick), names(kept)) as AnyCap;
    }),
  Within: (
    system,
    { cap, scope }: { cap: number; scope: { family: Permission; admits: Set<string> } },
    pick,
  ) =>
    keep(system, () => {
      const made = system.api.defineScope(scope.family, (target) => scope.admits.has(target));
      return Reflect.apply(methods(system).within, named(system, cap, pick), [made]) as AnyCap;
    }),
  Combine: (system, { first, second }: { first: number; second: number }, pick) =>
    keep(system, () => system.api.combine(named(system, first, pick), named(system, second, pick))),
  Authorize: (
    system,
    { cap, permission, target }: { cap: number; permission: Permission; target: string },
    pick,
  ) =>
    outcomeOf(() => {
      const given = named(system, cap, pick);
      if (system.api.isCap(given) !== (cap !== FAKE))
        throw new Error("isCap gave the wrong answer");
      const access = { permission, target: target || undefined };
      const result: unknown = pick([
        (): unknown => system.api.authorize(given, permission, access.target),
        (): unknown => system.api.startUse(given).authorize(access),
      ])();
      if (result !== undefined) throw new Error("a check returned something");
    }, "Allowed"),
} satisfies Driver<System>["actions"];

export default {
  async start(initial, pick) {
    const requests = [...(initial["requests"] as Set<[Permission, string]>)];
    const [claim, ...rest] = initial["setup"] as { tag: keyof typeof actions; value: never }[];
    if (claim === undefined) {
      const realm = newRealm();
      return { api: await loadCore(realm), realm, requests, caps: [] };
    }
    // An instance that starts after the claim needs no realm of its own.
    const system = { api: { ...core, testRoot }, requests, caps: [], root: testRoot() };
    for (const { tag, value } of rest) await actions[tag](system, value, pick);
    return system;
  },
  actions,
  observe: ({ api, caps, requests }) => ({
    views: caps.map((cap) => ({
      permissions: new Set(cap.permissions),
      allows: new Set(requests.filter(([p, target]) => api.allows(cap, p, target || undefined))),
    })),
  }),
  outcomes: [
    "Done",
    "Allowed",
    "Nothing",
    "Forged",
    "Lacking",
    "OutOfScope",
    "RootClaimed",
    "RootSealed",
  ],
} satisfies Driver<System>;
