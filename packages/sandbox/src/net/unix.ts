// Behind a Unix socket there is often a daemon that does anything it is asked. So a child reaches
// only those that its capability names, and those that its own sandbox listens on.
import { setTimeout as pause } from "node:timers/promises";
import { WRITE } from "@capward/std/internal";
import { holdFound } from "../files/act-unchecked.js";
import { accessesAt } from "../files/judge.js";
import { asCaller } from "../files/powers.js";
import { resolve, type Found } from "../files/resolve.js";
import {
  AT_FDCWD,
  EACCES,
  EAGAIN,
  ECONNREFUSED,
  ENOENT,
  ESRCH,
  O_NONBLOCK,
} from "../kernel/constants.js";
import { fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Answer, Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import type { OwnSockets } from "./own-sockets.js";
import { install } from "./sockets-unchecked.js";
import { allowNamed, pathIn, refuseSocket } from "./unix-judge.js";
import { connectHeld, isAbandoned, newUnixSocket } from "./unix-unchecked.js";

/** Nothing tells when a server's full queue has room again. */
const RETRY_MS = 5;

export function mayWrite(context: Context, found: Found): boolean {
  return accessesAt(context, found, WRITE).every((access) => context.use.allows(access));
}

/** What is judged and what is reached are one file, which is held throughout. */
function connectOnce(caller: Caller, context: Context, own: OwnSockets, found: Found): number {
  return withDescriptor(holdFound(found), (held) => {
    const isOwn = own.hasFile(held);
    if (!isOwn && (found.pathless || !allowNamed(context, "net.connect", found.real))) {
      // By this answer a server knows that it may remove what an earlier run has left.
      if (mayWrite(context, found) && isAbandoned(held)) fail(ECONNREFUSED);
      refuseSocket(context, "net.connect", found.real);
    }
    const flags = caller.flagsOf(caller.int(0));
    return withDescriptor(newUnixSocket(caller), (fd) => {
      const result = asCaller(caller, () => connectHeld(fd, held));
      if (result < 0) return result;
      // The child may have moved somebody else's socket into the place of its own.
      if (isOwn && !own.hasPeer(context, fd)) fail(EACCES);
      install(caller, fd, flags);
      return 0;
    });
  });
}

export function connectUnix(
  caller: Caller,
  context: Context,
  own: OwnSockets,
  given: Buffer,
): Answer | Promise<Answer> {
  const found = resolve(caller, context, AT_FDCWD, pathIn(context, "net.connect", given), true);
  if (!found.exists) fail(ENOENT);
  let result = connectOnce(caller, context, own, found);
  if (result !== -EAGAIN || caller.flagsOf(caller.int(0)) & O_NONBLOCK) return result;
  return context.later(async () => {
    while (result === -EAGAIN) {
      await pause(RETRY_MS);
      if (context.signal.aborted || !caller.isWaiting) fail(ESRCH);
      result = connectOnce(caller, context, own, found);
    }
    return result;
  });
}
