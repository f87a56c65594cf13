import { createServer, get, type Agent, type Server } from "node:http";
import type { Duplex } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import type { Driver, Pick } from "@capward/conformance";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import { confinedAgent, hosts } from "@capward/std";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { listen, LOOPBACK, TIMEOUT_MS } from "./net/loopback.js";

interface Site {
  readonly server: Server;
  readonly port: number;
  readonly open: Set<Duplex>;
  /** How to answer the request that each connection is waiting on. */
  readonly held: Map<Duplex, () => void>;
  readonly counts: { connected: number; sent: number };
}

interface System {
  readonly site: Site;
  readonly agent: Agent;
  readonly parts: readonly { revoke: () => void; remaining: () => number }[];
  /** Every socket that a request was given, until it closes. */
  readonly sockets: Set<Duplex>;
  cut: number;
}

const SWITCH = "HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: test\r\n\r\n";

async function serve(): Promise<Site> {
  const server = createServer({ keepAliveTimeout: 0 });
  const [open, held] = [new Set<Duplex>(), new Map<Duplex, () => void>()];
  const counts = { connected: 0, sent: 0 };
  const hold = (socket: Duplex, answer: () => void): void => {
    counts.sent++;
    held.set(socket, answer);
  };
  server.on("connection", (socket) => {
    counts.connected++;
    open.add(socket);
    socket.on("error", () => {}).on("close", () => (open.delete(socket), held.delete(socket)));
  });
  server.on("request", ({ socket }, response) => hold(socket, () => response.end("done")));
  server.on("upgrade", (_request, socket) => {
    socket.resume().on("end", () => socket.destroy());
    hold(socket, () => socket.write(SWITCH));
  });
  return { server, port: await listen(server), open, held, counts };
}

async function start(initial: Record<string, unknown>, pick: Pick): Promise<System> {
  const site = await serve();
  const scoped = testRoot()
    .grant("net.connect")
    .within(hosts(`${LOOPBACK}:${site.port}`));
  const part = (uses: number | undefined) => {
    const { cap, revoke } = revocable(scoped);
    return { ...limited(cap, { uses: uses ?? 0 }), revoke };
  };
  const { budget } = initial["seen"] as { budget: number[] };
  const parts = [part(budget[0]), part(budget[1])] as const;
  const room = pick([{ maxSockets: 1 }, { maxTotalSockets: 1 }]);
  const agent = confinedAgent(combine(parts[0].cap, parts[1].cap), { ...room, timeout: 0 });
  return { site, agent, parts, sockets: new Set(), cut: 0 };
}

/** Waits until both ends agree on the connections, and the server holds every request that has one. */
async function settle({ site, agent, sockets }: System): Promise<void> {
  const deadline = performance.now() + TIMEOUT_MS;
  const isQuiet = (): boolean =>
    [...sockets].every((socket) => !socket.destroyed) &&
    site.open.size === sockets.size &&
    site.held.size === Object.values(agent.sockets).flat().length;
  do {
    if (performance.now() > deadline) throw new Error("gave up waiting for the pool to settle");
    await turn();
  } while (!isQuiet());
}

async function send(system: System, port: number, headers = {}): Promise<string> {
  const { agent, sockets } = system;
  let outcome: string | undefined;
  const failed = (error: Error): void => {
    if (outcome === undefined) outcome = refusal(error);
    else if ((error as { code?: string }).code === "ERR_CAP_REVOKED") system.cut++;
  };
  get({ host: LOOPBACK, port, agent, headers }, (response) => response.resume())
    .on("error", failed)
    .on("upgrade", (_response, socket) => socket.on("error", failed))
    .on("socket", (socket) => {
      if (!sockets.has(socket)) sockets.add(socket.once("close", () => sockets.delete(socket)));
    });
  await settle(system);
  return (outcome ??= "Allowed");
}

export default {
  start,
  actions: {
    Request: (system) => send(system, system.site.port),
    Upgrade: (system) => send(system, system.site.port, { connection: "upgrade", upgrade: "test" }),
    Stray: async (system) => {
      const { server, port } = await serve();
      return send(system, port).finally(() => server.close().closeAllConnections());
    },
    Finish: ({ site: { held } }) => {
      for (const answer of held.values()) answer();
      held.clear();
      return "Done";
    },
    Revoke: ({ parts }, part: number) => (parts[part - 1]?.revoke(), "Done"),
  },
  observe: async (system) => {
    await settle(system);
    const { site, parts, cut } = system;
    const budget = parts.map(({ remaining }) => remaining());
    return { seen: { budget, open: site.open.size, ...site.counts, cut } };
  },
  stop: ({ site, parts }) => {
    for (const { revoke } of parts) revoke();
    for (const socket of site.open) socket.destroy();
    site.server.close();
  },
  outcomes: ["Done", "Allowed", "OutOfScope", "Revoked", "Exhausted"],
} satisfies Driver<System>;
