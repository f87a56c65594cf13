import dns from "node:dns";
import { setImmediate as turn } from "node:timers/promises";
import type { Driver, Pick } from "@capward/conformance";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { hosts, programs } from "@capward/std";
import { bounded, LOOPBACK } from "./net/loopback.js";
import * as clients from "./net/openings/clients.js";
import type { Holder, Opening } from "./net/openings/holder.js";
import * as listeners from "./net/openings/listeners.js";
import { NAME } from "./net/resolver.js";
import { untyped } from "../../core/drivers/shared/untyped.js";

const KINDS = { ...clients, ...listeners };
const LIFETIME_MS = 3_600_000;

type Moment = "Never" | "AtOnce" | "InLookup";

interface System {
  readonly seen: { heardEnding: boolean; crashed: boolean; looksWhole: boolean };
  readonly end: () => void;
  readonly open: (host: string) => Opening;
  readonly cleanUps: (() => unknown)[];
  /** Runs while `NAME` is being looked up. */
  inLookup?: (() => void) | undefined;
  opening?: Opening;
}

/** Makes `NAME` lead to loopback, and no other name anywhere. The result undoes that. */
function resolveName(meanwhile: () => void): () => void {
  const original = dns.lookup;
  const lookup = (host: string, ...rest: unknown[]): void => {
    const done = rest.at(-1) as (error: Error | null, ...found: unknown[]) => void;
    if (host === LOOPBACK) return Reflect.apply(original, dns, [host, ...rest]) as void;
    setImmediate(() => {
      meanwhile();
      if (host === NAME) done(null, [{ address: LOOPBACK, family: 4 }]);
      else done(new Error(`no ${host}`));
    });
  };
  Object.assign(dns, { lookup });
  return () => void (dns.lookup = original);
}

async function start(initial: Record<string, unknown>, pick: Pick): Promise<System> {
  const life = initial["life"] as { kind: keyof typeof KINDS; hasListener: boolean };
  const root = testRoot();
  const granted = combine(
    root.grant("net").within(hosts(LOOPBACK, NAME)),
    root.grant("process.spawn").within(programs("cat")),
  );
  let now = 0;
  const revoker = revocable(granted);
  const timed = expiring(revoker.cap, { ms: LIFETIME_MS, clock: () => now });
  const code = pick(["ERR_CAP_REVOKED", "ERR_CAP_EXPIRED"]);
  let isEnded = false;
  const end = (): void => {
    isEnded = true;
    if (code === "ERR_CAP_REVOKED") return revoker.revoke();
    now += LIFETIME_MS;
    // No timer follows a custom clock: this is what makes the capability read it.
    timed.remaining();
  };

  const seen = { heardEnding: false, crashed: false, looksWhole: false };
  const crash = (): void => void (seen.crashed = true);
  const hear = (error: unknown): void => {
    if ((error as { code?: string }).code === code) seen.heardEnding = true;
    else crash();
  };
  const cleanUps: (() => unknown)[] = [];
  const holder: Holder = {
    cap: untyped(timed.cap),
    defer: (cleanUp) => cleanUps.unshift(cleanUp),
    watch: (emitter) => (life.hasListener ? emitter.on("error", hear) : emitter),
    caught: (error) => life.hasListener && hear(error),
    sawEnd: () => (seen.looksWhole ||= isEnded),
  };
  const system: System = { seen, end, cleanUps, open: await KINDS[life.kind](holder) };
  process.on("uncaughtException", crash);
  cleanUps.push(
    turn,
    resolveName(() => system.inLookup?.()),
    () => process.off("uncaughtException", crash),
  );
  return system;
}

async function open(system: System, moment: Moment, pick: Pick): Promise<string> {
  system.inLookup = moment === "InLookup" ? system.end : undefined;
  system.opening = system.open(moment === "InLookup" ? NAME : pick([LOOPBACK, NAME]));
  if (moment === "AtOnce") system.end();
  return (await bounded("an opening", system.opening.opened)) ? "Opened" : "Failed";
}

export default {
  start,
  actions: {
    Open: open,
    Reopen: open,
    Finish: async ({ opening }) => {
      await bounded("a resource to finish", Promise.resolve(opening?.finish()));
      return "Done";
    },
    End: ({ end }) => (end(), "Done"),
  },
  observe: async ({ opening, seen }) => {
    await turn();
    const works = opening ? await bounded("a resource to answer or close", opening.works()) : false;
    await turn();
    return { seen: { ...seen, works } };
  },
  stop: async ({ cleanUps }) => {
    for (const cleanUp of cleanUps) await cleanUp();
  },
  outcomes: ["Done", "Opened", "Failed"],
} satisfies Driver<System>;
