import dns from "node:dns";
import { once } from "node:events";
import { createServer, isIP, type AddressInfo } from "node:net";

export interface Network {
  /** The port of each server, by the spec's name for it. */
  readonly ports: Readonly<Record<string, number>>;
  /** The name of a server for each connection that it has had. */
  readonly reached: string[];
  close(): void;
}

export async function startServers(): Promise<Network> {
  const reached: string[] = [];
  const ports: Record<string, number> = {};
  const servers = await Promise.all(
    ["one", "two"].map(async (name) => {
      const server = createServer((socket) => (reached.push(name), socket.end()));
      await once(server.listen(0, "127.0.0.1"), "listening");
      ports[name] = (server.address() as AddressInfo).port;
      return server;
    }),
  );
  return { ports, reached, close: () => servers.forEach((server) => server.close()) };
}

/** Makes every name lead to the servers, until the result is called. */
export function resolveToLoopback(): () => void {
  const original = dns.lookup;
  function lookup(host: string, ...rest: unknown[]): void {
    const done = rest.at(-1) as (error: null, ...found: unknown[]) => void;
    const address = isIP(host) ? host : "127.0.0.1";
    if ((rest[0] as dns.LookupOptions).all) process.nextTick(done, null, [{ address, family: 4 }]);
    else process.nextTick(done, null, address, 4);
  }
  Object.assign(dns, { lookup });
  return () => void (dns.lookup = original);
}
