import { expect, onTestFinished, test } from "vitest";
import { AF_UNIX } from "../src/kernel/constants.js";
import { call, close } from "../src/kernel/syscall-unchecked.js";
import { OwnSockets } from "../src/net/own-sockets.js";
import { newSocket } from "../src/net/sockets-unchecked.js";
import { unixAddress } from "../src/net/unix-unchecked.js";
import { canConfine, makeFiles, server } from "./guards/setup.js";

test.runIf(canConfine())(
  "without pidfs, a peer must have listened here and still be a member",
  async () => {
    const path = `${makeFiles().work}/socket`;
    await server({ path });
    const [fd, address] = [newSocket(AF_UNIX), unixAddress(path)];
    onTestFinished(() => close(fd));
    call("connect", fd, address, address.length);

    function isOwn(listener, member) {
      const own = new OwnSockets(false);
      own.binds("socket", path);
      own.listens({
        int: () => 0,
        nameOf: () => "socket",
        status: () => String(listener),
        confirm() {},
      } as never);
      return own.hasPeer({ isMember: (pid) => pid === member } as never, fd);
    }
    expect(isOwn(process.pid, process.pid)).toBe(true);
    expect(isOwn(process.ppid, process.pid)).toBe(false);
    expect(isOwn(process.pid, process.ppid)).toBe(false);
  },
);
