import { EINPROGRESS, ESRCH, O_NONBLOCK } from "../kernel/constants.js";
import { attempt, close, fail } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { familyOf, type Endpoint } from "./address.js";
import type { PortGuard } from "./port-guard.js";
import { install, newTcpSocket, outcomeOf, socketName } from "./sockets-unchecked.js";

/** How long one of a name's addresses may stay silent before the next is tried. */
const TURN_MS = 1000;

/**
 * Connects to the first of these allowed addresses that answers, and gives the call's result.
 * `installed` hears the name of the socket that the child gets.
 */
export async function connectFirst(
  caller: Caller,
  { signal, use }: Context,
  endpoints: readonly Endpoint[],
  portGuard: PortGuard,
  installed: (name: string) => void,
): Promise<number> {
  const flags = caller.flagsOf(caller.int(0));
  let result = 0;
  for (const [place, { raw }] of endpoints.entries()) {
    if (signal.aborted || use.ended() || !caller.isWaiting) fail(ESRCH);
    const isLast = place === endpoints.length - 1;
    let fd: number;
    try {
      fd = newTcpSocket(familyOf(raw));
    } catch (error) {
      if (isLast) throw error;
      continue;
    }
    try {
      result = attempt("connect", fd, raw, raw.length);
      // A child that does not block keeps its own time.
      const isEarly = result === -EINPROGRESS && isLast && (flags & O_NONBLOCK) !== 0;
      const isHandedOver = isEarly && portGuard.guard(fd, familyOf(raw));
      while (result === -EINPROGRESS && !isHandedOver) {
        result = await outcomeOf(fd, TURN_MS, signal);
        if (!isLast || signal.aborted || !caller.isWaiting) break;
      }
      if (result !== 0 && !isHandedOver) continue;
      install(caller, fd, flags);
      installed(socketName(fd));
      return result;
    } finally {
      close(fd);
    }
  }
  return result;
}
