// `shutdown` turns a socket that is still connecting back into a new one, on which `listen` would
// pick a port of its own. So such a socket may pick only one port, and that one is taken.
// On a kernel that has no range for each socket, it may pick any, and hears no caller there.
// A socket that has once been connected can never listen, however its connection ends.
import { close, call } from "../kernel/syscall-unchecked.js";
import { AF_INET, IPPROTO_IP, IP_LOCAL_PORT_RANGE } from "../kernel/constants.js";
import { endpointAt } from "./address.js";
import { dropCallers, newSocket } from "./sockets-unchecked.js";

/** One for each sandbox. The filter keeps the child from lifting it. */
export class PortGuard {
  readonly #hasPortRange: boolean;
  readonly #signal: AbortSignal;
  /** For each family, the range that holds only the port of a socket that never listens. */
  readonly #ranges = new Map<number, Buffer>();

  constructor(hasPortRange: boolean, signal: AbortSignal) {
    this.#hasPortRange = hasPortRange;
    this.#signal = signal;
  }

  #takePort(family: number): Buffer {
    const fd = newSocket(family);
    this.#signal.addEventListener("abort", () => close(fd));
    const { raw } = endpointAt(family === AF_INET ? "0.0.0.0" : "::", 0);
    call("bind", fd, raw, raw.length);
    call("getsockname", fd, raw, Buffer.from([raw.length, 0, 0, 0]));
    const range = Buffer.from(new Uint16Array(2).fill(raw.readUInt16BE(2)).buffer);
    this.#ranges.set(family, range);
    return range;
  }

  /** Call it after `connect`, which needs a port too. If it gives false, no child may have the socket yet. */
  guard(fd: number, family: number): boolean {
    if (!this.#hasPortRange) return dropCallers(fd);
    const range = this.#ranges.get(family) ?? this.#takePort(family);
    call("setsockopt", fd, IPPROTO_IP, IP_LOCAL_PORT_RANGE, range, range.length);
    return true;
  }
}
