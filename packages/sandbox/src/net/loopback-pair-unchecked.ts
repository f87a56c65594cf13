// A child sets TCP's options on its socket and asks for its peer, so `socketpair` would not do.
import { setTimeout as pause } from "node:timers/promises";
import { AF_INET, EAGAIN, EINPROGRESS, O_CLOEXEC, O_NONBLOCK } from "../kernel/constants.js";
import { attempt, call, close, fail } from "../kernel/syscall-unchecked.js";
import { endpointAt, endpointOf } from "./address.js";
import { newSocket, newTcpSocket } from "./sockets-unchecked.js";

const BACKLOG = 8;
const TRIES = 1000;
const ADDRESS_BYTES = 28;

const room = (): [Buffer, Buffer] => [
  Buffer.alloc(ADDRESS_BYTES),
  Buffer.of(ADDRESS_BYTES, 0, 0, 0),
];

function endpointText(raw: Buffer): string {
  const { address, port } = endpointOf(raw);
  return `${address} ${port}`;
}

function addressOf(fd: number): Buffer {
  const [raw, length] = room();
  call("getsockname", fd, raw, length);
  return raw;
}

/** Any process could connect while the port is open, and must not get the tunnel. */
async function acceptOnly(server: number, client: number): Promise<number> {
  const wanted = endpointText(addressOf(client));
  for (let tries = 0; tries < TRIES; tries++) {
    const [raw, length] = room();
    const fd = attempt("accept4", server, raw, length, O_NONBLOCK | O_CLOEXEC);
    if (fd >= 0 && endpointText(raw) === wanted) return fd;
    if (fd >= 0) close(fd);
    else if (fd === -EAGAIN) await pause(1);
    else fail(-fd);
  }
  return fail(EAGAIN);
}

/** Both ends of a new TCP connection. The child's is of this family. */
export async function loopbackPair(family: number): Promise<{ ours: number; theirs: number }> {
  const server = newSocket(AF_INET);
  let theirs = -1;
  try {
    const { raw } = endpointAt("127.0.0.1", 0);
    call("bind", server, raw, raw.length);
    call("listen", server, BACKLOG);
    const { port } = endpointOf(addressOf(server));
    const to = endpointAt(family === AF_INET ? "127.0.0.1" : "::ffff:127.0.0.1", port).raw;
    theirs = newTcpSocket(family);
    const result = attempt("connect", theirs, to, to.length);
    if (result < 0 && result !== -EINPROGRESS) fail(-result);
    return { ours: await acceptOnly(server, theirs), theirs };
  } catch (error) {
    if (theirs >= 0) close(theirs);
    throw error;
  } finally {
    close(server);
  }
}
