import type { ClientRequest, OutgoingHttpHeaders } from "node:http";
import type { Socket } from "node:net";

export { Duplex } from "node:stream";

/** Sends CONNECT on a socket to a proxy. Nothing here judges anything. */
export function ambientAskForTunnel(
  socket: Socket,
  path: string,
  headers: OutgoingHttpHeaders,
): ClientRequest {
  return process
    .getBuiltinModule("node:http")
    .request({ method: "CONNECT", path, headers, createConnection: () => socket })
    .end();
}
