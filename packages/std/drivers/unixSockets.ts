import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { createServer, get, type IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { relative } from "node:path";
import { text } from "node:stream/consumers";
import type { Driver } from "@capward/conformance";
import { defineScope, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { applyGrant, confinedAgent, hosts, net, publicHosts, unixSockets } from "@capward/std";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { bounded } from "./net/loopback.js";

type Net = Cap<"net">;

/** Each socket is `s` in the directory of its name. */
const SOCKETS = ["own", "other"];

const STACK = {
  own: (cap, T) => cap.within(unixSockets(`${T}/own/s`, `${T}/replaced`)),
  both: (cap, T) => cap.within(unixSockets(`${T}/link/s`, relative(".", `${T}/other/s`))),
  anyHost: (cap) => cap.within(hosts("*")),
  publicHosts: (cap) => cap.within(publicHosts()),
  custom: (cap) => cap.within(defineScope("net", () => true)),
  denyList: (cap) => applyGrant(cap, { allow: { net: true }, deny: { net: ["a.test"] } }),
} satisfies Record<string, (cap: Net, T: string) => Net>;

const PATHS = {
  own: (T) => `${T}/own/s`,
  relative: (T) => relative(".", `${T}/own/s`),
  linkedDirectory: (T) => `${T}/link/s`,
  other: (T) => `${T}/other/s`,
  replaced: (T) => `${T}/replaced`,
  upFromLink: (T) => `${T}/own/away/../s`,
} satisfies Record<string, (T: string) => string>;

/** Runs `call` while each socket has a server that answers with its name. */
async function served(T: string, call: () => Promise<string>): Promise<string> {
  const servers = SOCKETS.map((name) =>
    createServer((_, response) => response.end(name)).listen(`${T}/${name}/s`),
  );
  await Promise.all(servers.map((server) => once(server, "listening")));
  return call().finally(() => servers.forEach((server) => server.close().closeAllConnections()));
}

const CALLS = {
  connect: (cap, path, T) =>
    served(T, async () => {
      const socket = net.connect(cap, path, () => socket.write("GET / HTTP/1.0\r\n\r\n"));
      return (await text(socket)).split("\r\n\r\n")[1] ?? "";
    }),
  request: (cap, socketPath, T) =>
    served(T, async () => {
      const request = get({ socketPath, agent: confinedAgent(cap) });
      return text(((await once(request, "response")) as [IncomingMessage])[0]);
    }),
  listen: async (cap, path, T) => {
    const server = net.createServer(cap);
    await once(server.listen(path), "listening");
    const made = SOCKETS.filter((name) => existsSync(`${T}/${name}/s`));
    server.close();
    return made.join();
  },
} satisfies Record<string, (cap: Net, path: string, T: string) => Promise<string>>;

interface Attempt {
  readonly scopes: (keyof typeof STACK)[];
  readonly path: keyof typeof PATHS;
  readonly call: keyof typeof CALLS;
}

export const walks = 5;

export function whyNot(): string | undefined {
  return process.platform === "win32" ? "Windows has pipes in place of Unix sockets" : undefined;
}

export default {
  start: () => {
    const T = mkdtempSync(`${tmpdir()}/capward-`);
    for (const name of ["own", "other", "other/below"]) mkdirSync(`${T}/${name}`);
    symlinkSync("own", `${T}/link`);
    symlinkSync("../other/below", `${T}/own/away`);
    return T;
  },
  actions: {
    Try: (T, { scopes, path, call }: Attempt) => {
      rmSync(`${T}/replaced`, { force: true });
      const cap = scopes.reduce<Net>((held, name) => STACK[name](held, T), testRoot().grant("net"));
      symlinkSync("other/s", `${T}/replaced`);
      const reached = bounded("a call", CALLS[call](cap, PATHS[path](T), T));
      return reached.then((value) => ({ tag: "Reached", value }), refusal);
    },
  },
  stop: (T) => rmSync(T, { recursive: true }),
  outcomes: ["Reached", "OutOfScope"],
} satisfies Driver<string>;
