// Behind a Unix socket there is often a daemon that does anything it is asked. So a child reaches
// only those that its own sandbox listens on, in its private directories.
import { fromBytes } from "@capward/std/internal";
import { holdFound } from "../files/act-unchecked.js";
import { isPrivate } from "../files/judge.js";
import { resolve } from "../files/resolve.js";
import { AF_UNIX, AT_FDCWD, EINVAL, ENOENT } from "../kernel/constants.js";
import { pathOf } from "../kernel/files-unchecked.js";
import { call, cString, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { familyOf } from "./address.js";
import { forbid } from "./judge.js";
import { install, newSocket, peerOf } from "./sockets-unchecked.js";

/** The path in an address. An abstract name, which belongs to no directory, is refused. */
function pathIn(context: Context, permission: "net.connect" | "net.listen", given: Buffer): string {
  if (familyOf(given) !== AF_UNIX) fail(EINVAL);
  const [path = "", abstract = ""] = fromBytes(given.subarray(2)).split("\0");
  return path || forbid(context, permission, `@${abstract}`);
}

export function connectUnix(caller: Caller, context: Context, given: Buffer): Answer {
  const found = resolve(caller, context, AT_FDCWD, pathIn(context, "net.connect", given), true);
  if (!found.exists) fail(ENOENT);
  if (!isPrivate(context, found.real)) forbid(context, "net.connect", found.real);
  const flags = caller.flagsOf(caller.int(0));
  return withDescriptor(holdFound(found), (held) =>
    withDescriptor(newSocket(AF_UNIX), (fd) => {
      const address = Buffer.concat([given.subarray(0, 2), cString(pathOf(held))]);
      call("connect", fd, address, address.length);
      // The child may have moved somebody else's socket here.
      if (!context.isMember(peerOf(fd))) forbid(context, "net.connect", found.real);
      install(caller, fd, flags);
      return 0;
    }),
  );
}

/** Landlock judges the new file, and refuses a TCP socket that is swapped in. */
export function bindUnix(context: Context, given: Buffer): Answer {
  pathIn(context, "net.listen", given);
  return CONTINUE;
}
