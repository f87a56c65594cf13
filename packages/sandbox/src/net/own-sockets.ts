import { O_NOFOLLOW, O_PATH, SO_PEERCRED, SO_PEERPIDFD } from "../kernel/constants.js";
import { tryOpen } from "../kernel/files-unchecked.js";
import { attempt, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { Recent } from "./recent.js";
import { option } from "./sockets-unchecked.js";
import { identityOf, processIdentityOf } from "./unix-unchecked.js";

/**
 * The Unix sockets that one sandbox listens on. A child can swap a file after binding, so the file
 * only says that a connection is worth making. Who listens behind it decides whether it is handed over.
 */
export class OwnSockets {
  /** The real path of each socket, by its name in /proc. */
  readonly #paths = new Recent<string>();
  readonly #files = new Recent();
  readonly #listeners = new Recent();
  /** Without it, all descriptors for processes look alike, so a listener is known by its id. */
  readonly #hasPidfs: boolean;

  constructor(hasPidfs: boolean) {
    this.#hasPidfs = hasPidfs;
  }

  #identify(pid: number): string | undefined {
    if (!this.#hasPidfs) return String(pid);
    const pidfd = attempt("pidfd_open", pid, 0);
    return pidfd < 0 ? undefined : processIdentityOf(pidfd);
  }

  binds(socket: string, real: string): void {
    this.#paths.set(socket, real);
  }

  /** Call it while the caller waits to listen. */
  listens(caller: Caller): void {
    const real = this.#paths.get(caller.nameOf(caller.int(0)));
    const held = real === undefined ? -1 : tryOpen(real, O_PATH | O_NOFOLLOW);
    if (held < 0) return;
    const file = withDescriptor(held, identityOf);
    const listener = this.#identify(Number(caller.status("Tgid")));
    if (listener === undefined) return;
    caller.confirm();
    this.#files.set(file, true);
    this.#listeners.set(listener, true);
  }

  hasFile(held: number): boolean {
    return this.#files.has(identityOf(held));
  }

  /** Before Linux 6.16, the kernel does not name a peer that has exited. */
  hasPeer(context: Context, connected: number): boolean {
    try {
      if (this.#hasPidfs)
        return this.#listeners.has(processIdentityOf(option(connected, SO_PEERPIDFD)));
      // The first field is the id, which may have passed to a process outside since it listened.
      const pid = option(connected, SO_PEERCRED);
      return this.#listeners.has(String(pid)) && context.isMember(pid);
    } catch {
      return false;
    }
  }
}
