// The sockets that no capability lets a child have. The owner is asked only so that it can tell of them.
import { readFileSync } from "node:fs";
import { AF_INET, AF_INET6, AF_NETLINK, AF_UNIX, EACCES, SOCK_DGRAM } from "../kernel/constants.js";
import { readProc } from "../kernel/files-unchecked.js";
import { ARCHITECTURE } from "../kernel/numbers.js";
import { fail } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { withMemory } from "./memory-unchecked.js";

export const SOCK_TYPE_MASK = 0xf;

const C_LIBRARY = /^([\da-f]+)-([\da-f]+) ..x.*\/libc[.-][^/\n]*$/gm;
/** The caller may not have gone to sleep yet, and until then /proc says only "running". */
const LOOKS = 100;

function kindOf(family: number, type: number): string {
  if (family === AF_UNIX) return "a Unix datagram socket";
  if (family === AF_NETLINK) return "a netlink socket";
  if (family !== AF_INET && family !== AF_INET6) return `a socket of family ${family}`;
  if ((type & SOCK_TYPE_MASK) !== SOCK_DGRAM) return "a raw socket";
  // Java makes just this one to ask for the interfaces.
  return family === AF_INET && type === SOCK_DGRAM ? "UDP or a list of network interfaces" : "UDP";
}

/**
 * Whether the C library makes the call for itself, as its resolver does to sort addresses. The
 * arguments are those of any UDP socket, but on x86-64 the top of the stack says who called.
 */
function isLibrarysOwn(caller: Caller): boolean {
  if (ARCHITECTURE !== "x64") return false;
  try {
    let stack: string | undefined;
    for (let look = 0; look < LOOKS && stack === undefined; look++)
      stack = readProc(`/proc/${caller.tid}/syscall`).split(" ").at(-2);
    if (stack === undefined) return false;
    const top = BigInt(stack);
    const from = withMemory(caller, ({ read }) => read(top, 8)).readBigUInt64LE();
    return [...readFileSync(`/proc/${caller.tid}/maps`, "latin1").matchAll(C_LIBRARY)].some(
      ([, start, end]) => BigInt(`0x${start}`) <= from && from < BigInt(`0x${end}`),
    );
  } catch {
    return false;
  }
}

export function refuseKind(caller: Caller, { observe }: Context): never {
  if (observe && !isLibrarysOwn(caller))
    observe({ permission: "net", target: kindOf(caller.int(0), caller.int(1)), allowed: false });
  return fail(EACCES);
}
