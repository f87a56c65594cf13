import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import { finished } from "node:stream/promises";
import { setImmediate as turn } from "node:timers/promises";
import type { Driver } from "@capward/conformance";
import { combine, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import { confinedAgent, hosts, net, proxied } from "@capward/std";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { installGlobalAgent } from "./net/global-agent.js";
import { bounded, LOOPBACK } from "./net/loopback.js";
import { Proxy } from "./net/proxy.js";
import { NAME, onlyFirst, resolving } from "./net/resolver.js";
import { addressOf, Sites } from "./net/sites.js";

type Host = "Name" | "First" | "Second" | "Gateway";
type Connecting = Cap<"net.connect">;

interface System {
  readonly sites: Sites;
  readonly proxy: Proxy;
  readonly stranger: Proxy;
  readonly targets: Record<Host, string>;
}

const CLIENTS = {
  fetch: async (cap: Connecting, url: URL) => (await net.fetch(cap, url)).text(),
  agent: async (cap: Connecting, url: URL) => {
    const request = http.get(url, { agent: confinedAgent(cap) });
    const [response] = (await once(request, "response")) as [IncomingMessage];
    return finished(response.resume());
  },
  socket: (cap: Connecting, { hostname, port }: URL) => {
    const socket = net.connect(cap, Number(port), hostname);
    socket.write("GET / HTTP/1.0\r\n\r\n");
    return finished(socket.resume());
  },
  // `connect` is judged as `send` is, and sends nothing to a port that no UDP server of ours has.
  datagram: (cap: Connecting, { hostname, port }: URL) => {
    const socket = net.createSocket(cap, "udp4");
    socket.connect(Number(port), hostname);
    return once(socket, "connect").then(() => socket.remoteAddress().address);
  },
};

interface ProxyRequest {
  readonly cap: string;
  readonly client: keyof typeof CLIENTS;
  readonly chain: Host[];
  readonly answer: Host;
  readonly swapped: boolean;
}

async function start(): Promise<System> {
  const sites = await new Sites().start();
  const [Name, First, Second] = [NAME, addressOf(1), addressOf(2)].map(
    (host) => `${host}:${sites.port}`,
  ) as [string, string, string];
  const places = { [Name]: addressOf(1), [First]: addressOf(1), [Second]: addressOf(2) };
  const proxy = await new Proxy(places).start();
  const answersAll = http.createServer((_request, response) => response.end());
  const stranger = await new Proxy({}, answersAll).start();
  const targets = { Name, First, Second, Gateway: `${LOOPBACK}:${proxy.port}` };
  return { sites, proxy, stranger, targets };
}

function capOf({ targets }: System, name: string, network: Connecting): Connecting {
  const any = proxied(network, `http://${targets.Gateway}`);
  const byName = any.within(hosts(NAME));
  const plain = network.within(hosts(targets.Second));
  const mixed = combine(byName, plain);
  return { byName, plain, mixed, onlyFirst: any.within(onlyFirst) }[name] ?? any;
}

async function request(system: System, call: ProxyRequest): Promise<unknown> {
  const { cap, client, chain, answer, swapped } = call;
  const { sites, proxy, stranger, targets } = system;
  const { cap: network, revoke } = revocable(testRoot().grant("net.connect"));
  const url = chain.reduceRight((onward, host) => {
    const query = new URLSearchParams(onward ? { onward, status: "302" } : {});
    return `http://${targets[host]}/?${query.toString()}`;
  }, "");
  const site = answer === "First" ? 1 : 2;
  const [accepted, connections] = [sites.accepted, proxy.connections];
  sites.forget();
  stranger.connections = 0;
  const restore = swapped ? installGlobalAgent(`http://${LOOPBACK}:${stranger.port}`) : undefined;
  let peer: unknown;
  const tag = await resolving({ first: [site], later: site }, async () => {
    peer = await bounded<unknown>(
      "an answer",
      CLIENTS[client](capOf(system, cap, network), new URL(url)),
    );
  })
    .finally(restore)
    .then(() => "Allowed", refusal);
  await turn();
  await turn();
  revoke();

  const hostOf = (target: string): unknown =>
    Object.entries(targets).find(([, each]) => each === target)?.[0] ?? target;
  const asked = proxy.asked.splice(0).map(({ target }) => hostOf(target));
  const direct = new Set<unknown>(
    proxy.connections - connections > asked.length ? ["Gateway"] : [],
  );
  // Each tunnel is one of the servers' connections. The proxy leads the name to the first server.
  if (sites.accepted - accepted > asked.length)
    for (const each of sites.contacted)
      if (each === 2 || asked.length === 0) direct.add(each === 1 ? "First" : "Second");
  if (sites.accepted - accepted > asked.length && direct.size === 0) direct.add("First");
  if (client === "datagram" && typeof peer === "string")
    direct.add(hostOf(`${peer}:${sites.port}`));
  if (stranger.connections > 0) direct.add("Stranger");
  if (tag === "Unsupported" && asked.length + direct.size === 0) return tag;
  return { tag, value: { tunnels: new Set(asked), direct } };
}

export default {
  start,
  actions: {
    Request: request,
    Rename: (system, { cap, at }: { cap: string; at: Host }) => {
      const held = capOf(system, cap, testRoot().grant("net.connect"));
      try {
        proxied(held, `http://${system.targets[at]}`);
        return "Done";
      } catch (error) {
        return { tag: refusal(error), value: { tunnels: new Set(), direct: new Set() } };
      }
    },
  },
  stop: ({ sites, proxy, stranger }) => (proxy.stop(), stranger.stop(), sites.stop()),
  outcomes: ["Allowed", "OutOfScope", "Unsupported", "Done"],
} satisfies Driver<System>;

/** Each step stands alone, so the cover has shown all that a walk could. */
export const walks = 5;
