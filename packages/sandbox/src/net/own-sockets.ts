import { O_NOFOLLOW, O_PATH, SO_PEERPIDFD } from "../kernel/constants.js";
import { tryOpen } from "../kernel/files-unchecked.js";
import { attempt, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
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

  binds(socket: string, real: string): void {
    this.#paths.set(socket, real);
  }

  /** Call it while the caller waits to listen. */
  listens(caller: Caller): void {
    const real = this.#paths.get(caller.nameOf(caller.int(0)));
    const held = real === undefined ? -1 : tryOpen(real, O_PATH | O_NOFOLLOW);
    if (held < 0) return;
    const file = withDescriptor(held, identityOf);
    const pidfd = attempt("pidfd_open", Number(caller.status("Tgid")), 0);
    if (pidfd < 0) return;
    const listener = processIdentityOf(pidfd);
    caller.confirm();
    this.#files.set(file, true);
    this.#listeners.set(listener, true);
  }

  hasFile(held: number): boolean {
    return this.#files.has(identityOf(held));
  }

  /** Before Linux 6.16, the kernel does not name a peer that has exited. */
  hasPeer(connected: number): boolean {
    try {
      return this.#listeners.has(processIdentityOf(option(connected, SO_PEERPIDFD)));
    } catch {
      return false;
    }
  }
}
