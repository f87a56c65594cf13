import { asCaller } from "../files/powers.js";
import { AF_NETLINK, EINVAL, NETLINK_ROUTE, O_CLOEXEC, SOCK_DGRAM } from "../kernel/constants.js";
import { attempt, call, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import { install } from "./sockets-unchecked.js";

/** The layout of `struct sockaddr_nl`. */
const ADDRESS = { port: 4, length: 12 };

/** Puts a bound routing socket, the only kind that a child can make, in the place of the caller's. */
export function bindNetlink(caller: Caller, given: Buffer): number {
  if (given.length < ADDRESS.length) fail(EINVAL);
  const flags = caller.flagsOf(caller.int(0));
  // Left to choose, the kernel tries the id of the process that binds, and programs count on that.
  const preferred = Buffer.from(given);
  if (given.readUInt32LE(ADDRESS.port) === 0)
    preferred.writeUInt32LE(Number(caller.status("Tgid")), ADDRESS.port);
  // A netlink socket remembers the powers of its maker.
  return asCaller(caller, () =>
    withDescriptor(call("socket", AF_NETLINK, SOCK_DGRAM | O_CLOEXEC, NETLINK_ROUTE), (fd) => {
      if (attempt("bind", fd, preferred, preferred.length) < 0)
        call("bind", fd, given, given.length);
      install(caller, fd, flags);
      return 0;
    }),
  );
}
