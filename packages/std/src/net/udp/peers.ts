import type { RemoteInfo, Socket } from "node:dgram";
import type { AddressInfo } from "node:net";
import { parseHost } from "../hosts/host.js";

/** How many peers an unbound socket remembers, to let their answers in. */
const MAX_PEERS = 10_000;

/** Sending binds a port that anyone can reach. Without `net.listen`, only answers come in. */
export class Peers {
  readonly #addresses = new Set<string>();
  admitsAll = false;

  add(address: string): void {
    if (this.#addresses.add(address).size > MAX_PEERS)
      this.#addresses.delete(this.#addresses.values().next().value as string);
  }

  admits({ address }: RemoteInfo): boolean {
    return this.admitsAll || this.#addresses.has(parseHost(address)?.name ?? "");
  }
}

/** Where the socket is connected to, if it is. */
export function remoteOf(socket: Socket): AddressInfo | undefined {
  try {
    return socket.remoteAddress();
  } catch {
    return undefined;
  }
}
