import { createServer, type Server } from "node:http";
import type { Socket } from "node:net";
import { closing, listen } from "./loopback.js";

/** The real address of the spec's address 1 or 2. */
export const addressOf = (site: number): string => `127.0.0.${site}`;

/** Two servers on one port, so that a name can lead to either. `?onward=URL` asks for a redirect, and `?endless` for a body that never ends. */
export class Sites {
  port = 0;
  accepted = 0;
  served: number[] = [];
  contacted = new Set<number>();
  readonly #sockets = new Map<Socket, Promise<void>>();
  readonly #servers = [this.#serverAt(1), this.#serverAt(2)] as const;

  #serverAt(site: number): Server {
    // Only `hangUp` may close a connection, or the pools would part from the spec's.
    return createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
      this.served.push(site);
      this.contacted.add(site);
      const query = new URLSearchParams(request.url?.slice(2));
      const location = query.get("onward");
      if (location !== null) {
        response.statusCode = Number(query.get("status"));
        response.setHeader("location", location);
      }
      if (query.has("endless")) response.write("?");
      else response.end();
    }).on("connection", (socket: Socket) => {
      this.contacted.add(site);
      this.accepted++;
      this.#sockets.set(socket, closing(socket));
      socket.once("close", () => this.#sockets.delete(socket));
    });
  }

  async start(): Promise<this> {
    const [first, second] = this.#servers;
    this.port = await listen(first, addressOf(1));
    try {
      await listen(second, addressOf(2), this.port);
      return this;
    } catch (error) {
      first.close();
      if ((error as NodeJS.ErrnoException).code === "EADDRINUSE") return this.start();
      throw error;
    }
  }

  get connected(): number {
    return this.#sockets.size;
  }

  forget(): void {
    this.served = [];
    this.contacted = new Set();
  }

  /** Half-closes, so that it resolves only once each client has noticed and closed its own end. */
  async hangUp(): Promise<void> {
    for (const socket of this.#sockets.keys()) socket.end();
    await Promise.all(this.#sockets.values());
  }

  stop(): void {
    for (const server of this.#servers) server.close().closeAllConnections();
  }
}
