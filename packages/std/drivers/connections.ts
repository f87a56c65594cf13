import { setImmediate as turn } from "node:timers/promises";
import type { Driver, Pick } from "@capward/conformance";
import type { Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, revocable, type Revocable } from "@capward/runtime";
import { hosts, net } from "@capward/std";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { bounded } from "./net/loopback.js";
import { NAME, onlyFirst, resolving } from "./net/resolver.js";
import { Sites } from "./net/sites.js";

type Child = "wide" | "narrow";

interface Request {
  readonly child: Child;
  readonly answer: number;
}

interface System {
  readonly sites: Sites;
  readonly ancestor: Revocable<"net.connect">;
  readonly children: Partial<Record<Child, Revocable<"net.connect">>>;
  readonly arriving: Set<Child>;
  /** What the endings have put off. `Wait` runs it, so that no step depends on the clock. */
  readonly timers: Map<NodeJS.Timeout, () => void>;
}

/** Loopback delivers at once, so a few turns let both ends see all that has happened. */
async function settled<T>(outcome: T): Promise<T> {
  for (let i = 0; i < 4; i++) await turn();
  return outcome;
}

function capOf({ ancestor, children }: System, child: Child, pick: Pick): Cap<"net.connect"> {
  const { cap } = (children[child] ??= revocable(ancestor.cap));
  const scoped = cap.within(child === "wide" ? hosts(NAME) : onlyFirst);
  return pick([false, true]) ? limited(scoped, { uses: 1 }).cap : scoped;
}

async function send(system: System, request: Request, pick: Pick, query = ""): Promise<unknown> {
  const { sites, arriving } = system;
  const { child, answer } = request;
  const accepted = sites.accepted;
  sites.forget();
  try {
    const response = await resolving({ first: [answer], later: answer }, () =>
      net.fetch(capOf(system, child, pick), `http://${NAME}:${sites.port}/?${query}`),
    );
    arriving.add(child);
    const body = response.text().finally(() => arriving.delete(child));
    if (query) body.catch(() => undefined);
    else await bounded("a body", body);
  } catch (error) {
    return settled(refusal(error));
  }
  const value = { address: sites.served[0], isNew: sites.accepted > accepted };
  return settled({ tag: "Served", value });
}

function end({ timers }: System, revoke: (() => void) | undefined): Promise<string> {
  const real = globalThis.setTimeout;
  const held = (run: () => void): NodeJS.Timeout => {
    const timer = real(() => undefined, 600_000).unref();
    timers.set(timer, run);
    return timer;
  };
  Object.assign(globalThis, { setTimeout: held });
  try {
    revoke?.();
  } finally {
    globalThis.setTimeout = real;
  }
  return settled("Done");
}

export default {
  start: async () => ({
    sites: await new Sites().start(),
    ancestor: revocable(testRoot().grant("net.connect")),
    children: {},
    arriving: new Set(),
    timers: new Map(),
  }),
  actions: {
    Fetch: (system, request: Request, pick) => send(system, request, pick),
    Stream: (system, request: Request, pick) => send(system, request, pick, "endless"),
    EndChild: (system, child: Child) => {
      const ending = system.children[child];
      system.children[child] = undefined;
      return end(system, ending?.revoke);
    },
    EndAncestor: (system) => end(system, system.ancestor.revoke),
    Wait: ({ timers }) => {
      // Node marks a timer that was cleared.
      for (const [timer, run] of timers) if (!Reflect.get(timer, "_destroyed")) run();
      for (const timer of timers.keys()) clearTimeout(timer);
      timers.clear();
      return settled("Done");
    },
  },
  observe: ({ sites, arriving }) => ({ connected: sites.connected, arriving: new Set(arriving) }),
  stop: ({ sites, ancestor }) => (ancestor.revoke(), sites.stop()),
  outcomes: ["Served", "OutOfScope", "Revoked", "Done"],
} satisfies Driver<System>;
