import { finished } from "node:stream/promises";
import { setImmediate as turn } from "node:timers/promises";
import type { Driver, Pick } from "@capward/conformance";
import type { Cap, Scope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { confinedFetch, hosts, net, publicHosts } from "@capward/std";
import { bounded } from "./net/loopback.js";
import { NAME, onlyFirst, resolving, type Resolver } from "./net/resolver.js";
import { addressOf, Sites } from "./net/sites.js";
import { refusal } from "../../core/drivers/shared/outcome.js";

type Host = "Name" | { tag: "Literal"; value: number };
type CapName = "onlyFirst" | "public" | "byName" | "byAddress";

interface FetchRequest {
  readonly cap: CapName;
  readonly resolver: Resolver;
}

interface System {
  readonly sites: Sites;
  /** The same for a whole run: a resolver may tell a name with a final dot from one without. */
  readonly name: string;
  readonly caps: Record<CapName, { cap: Cap<"net.connect">; remaining: () => number }>;
}

function spell({ name }: System, host: Host, pick: Pick): string {
  if (host === "Name") return pick([name, name.toUpperCase()]);
  return pick([addressOf(host.value), `127.${host.value}`, `${0x7f000000 + host.value}`]);
}

async function start(_initial: unknown, pick: Pick): Promise<System> {
  const sites = await new Sites().start();
  // A grant for each. What the children of one grant share is the subject of `connections`.
  const within = (scope: Scope<"net">): System["caps"][CapName] =>
    limited(testRoot().grant("net.connect").within(scope), { uses: 1_000_000 });
  const caps = {
    onlyFirst: within(onlyFirst),
    public: within(publicHosts()),
    byName: within(hosts(pick([NAME, `${NAME}:${sites.port}`, "*.test"]))),
    byAddress: within(hosts(pick([addressOf(2), `${addressOf(2)}/31`]))),
  };
  return { sites, caps, name: pick([NAME, `${NAME}.`]) };
}

async function attempt(
  { sites, caps }: System,
  call: FetchRequest,
  act: (cap: Cap<"net.connect">) => Promise<unknown>,
): Promise<unknown> {
  const { cap, remaining } = caps[call.cap];
  const before = remaining();
  const tag = await resolving(call.resolver, () => bounded("an answer", act(cap))).then(
    () => "Allowed",
    refusal,
  );
  // A connection that was opened in spite of a refusal is accepted by now.
  await turn();
  await turn();
  const { served, contacted } = sites;
  sites.forget();
  return { tag, value: { served, contacted, charged: before - remaining() } };
}

export default {
  start,
  actions: {
    Fetch: (system, call: FetchRequest & { chain: Host[] }, pick) => {
      const url = call.chain.reduceRight((onward, host) => {
        const status = pick(["302", "301", "303", "307", "308"]);
        const query = new URLSearchParams(onward ? { onward, status } : {});
        return `http://${spell(system, host, pick)}:${system.sites.port}/?${query.toString()}`;
      }, "");
      const isConfined = pick([false, true]);
      return attempt(system, call, async (cap) =>
        (await (isConfined ? confinedFetch(cap)(url) : net.fetch(cap, url))).text(),
      );
    },
    Connect: (system, call: FetchRequest & { host: Host }, pick) => {
      const options = { host: spell(system, call.host, pick), port: system.sites.port };
      return attempt(system, call, (cap) => {
        const socket = net.connect(cap, options, () => socket.write("GET / HTTP/1.0\r\n\r\n"));
        return finished(socket.resume());
      });
    },
    HangUp: async ({ sites }) => {
      await bounded("the clients to hang up", sites.hangUp());
      await turn();
      return "Done";
    },
  },
  stop: ({ sites }) => sites.stop(),
  outcomes: ["Allowed", "OutOfScope", "Done"],
} satisfies Driver<System>;
