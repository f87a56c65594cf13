import { constants } from "node:os";
import { expect, onTestFinished, test, vi } from "vitest";
import { IP_LOCAL_PORT_RANGE } from "../src/kernel/constants.js";
import { probeFeatures } from "../src/kernel/features.js";
import { attempt, call, close, pending } from "../src/kernel/syscall-unchecked.js";
import { endpointAt } from "../src/net/address.js";
import { PortGuard } from "../src/net/port-guard.js";
import { dropCallers, newTcpSocket, outcomeOf } from "../src/net/sockets-unchecked.js";
import { canConfine } from "./guards/setup.js";

const [IPPROTO_IP, SOL_SOCKET, SO_DETACH_FILTER, SO_ACCEPTCONN] = [0, 1, 27, 30];

function option(fd, level, name) {
  const value = Buffer.alloc(4);
  call("getsockopt", fd, level, name, value, Buffer.from([value.length, 0, 0, 0]));
  return value;
}

const canRun = canConfine();

test.runIf(canRun && probeFeatures().hasPortRange)(
  "a socket whose connection was given up finds no port to listen on if it is guarded",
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
    const guarded = clients.at(-1)!;
    new PortGuard(true, over.signal).guard(guarded, 2);
    call("shutdown", guarded, 2);
    expect(attempt("listen", guarded, 1)).toBeLessThan(0);
    expect(option(guarded, SOL_SOCKET, SO_ACCEPTCONN).readInt32LE()).toBe(0);

    // Some kernels refuse that `listen` themselves. On those too, the one port to pick is taken.
    const range = option(guarded, IPPROTO_IP, IP_LOCAL_PORT_RANGE);
    const [low, high] = [range.readUInt16LE(0), range.readUInt16LE(2)];
    const only = endpointAt("127.0.0.1", low).raw;
    expect(high).toBe(low);
    expect(attempt("bind", socket(), only, only.length)).toBe(-constants.errno.EADDRINUSE);
  },
);

test.runIf(canRun)(
  "with no range of ports, a guarded socket can call but not be called",
  async ({ skip }) => {
    const { signal } = new AbortController();
    const socket = () => {
      const fd = newTcpSocket(2);
      onTestFinished(() => close(fd));
      return fd;
    };
    const guard = (fd) => new PortGuard(false, signal).guard(fd, 2);
    if (!dropCallers(socket())) {
      expect(guard(socket())).toBe(false);
      skip("not run: this kernel lets only root filter a TCP socket");
    }
    const [guarded, control, client] = [socket(), socket(), socket()];
    expect([guard(guarded), guard(client)]).toEqual([true, true]);
    expect(attempt("setsockopt", guarded, SOL_SOCKET, SO_DETACH_FILTER, Buffer.alloc(4), 4)).toBe(
      -constants.errno.EPERM,
    );
    for (const [server, from] of [
      [guarded, socket()],
      [control, client],
    ]) {
      const { raw } = endpointAt("127.0.0.1", 0);
      call("bind", server, raw, raw.length);
      call("getsockname", server, raw, Buffer.from([raw.length, 0, 0, 0]));
      call("listen", server, 1);
      attempt("connect", from, raw, raw.length);
    }
    // The later of the two calls has been answered.
    expect(await outcomeOf(client, 60_000, signal)).toBe(0);
    await vi.waitFor(() => expect(pending(control)).not.toBe(0), 30_000);
    expect(pending(guarded)).toBe(0);
  },
);
