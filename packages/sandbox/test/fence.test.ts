import { expect, onTestFinished, test } from "vitest";
import { support } from "../src/kernel/support.js";
import { attempt, call, close } from "../src/kernel/syscall-unchecked.js";
import { endpointAt } from "../src/net/address.js";
import { Fence } from "../src/net/fence.js";
import { newTcpSocket } from "../src/net/sockets-unchecked.js";

const EINVAL = 22;
const EADDRINUSE = 98;

test.skipIf(!support().supported && !process.env["CI"])(
  "a socket whose connection was given up finds no port to listen on if it is fenced",
  () => {
    const over = new AbortController();
    onTestFinished(() => over.abort());
    const socket = () => {
      const fd = newTcpSocket(2);
      onTestFinished(() => close(fd));
      return fd;
    };
    // A server that accepts nothing, so that connections beyond the first few stay under way.
    const [server, { raw }] = [socket(), endpointAt("127.0.0.1", 0)];
    call("bind", server, raw, raw.length);
    call("getsockname", server, raw, Buffer.from([raw.length, 0, 0, 0]));
    call("listen", server, 0);
    const clients = Array.from({ length: 10 }, socket);
    for (const fd of clients) attempt("connect", fd, raw, raw.length);
    const [plain, fenced] = clients.slice(-2);
    new Fence(over.signal).enclose(fenced, 2);
    const listen = (fd) => (call("shutdown", fd, 2), attempt("listen", fd, 1));
    // Some kernels refuse this themselves, once they have found a port.
    expect([0, -EINVAL]).toContain(listen(plain));
    expect(listen(fenced)).toBe(-EADDRINUSE);
  },
);
