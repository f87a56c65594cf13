import {
  POLLHUP,
  SECCOMP_IOCTL_NOTIF_SET_FLAGS,
  SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP,
} from "../kernel/constants.js";
import { attempt, close, pending } from "../kernel/syscall-unchecked.js";

/**
 * The descriptor on which a sandbox's calls arrive. A call that gets no answer waits, and once this
 * is closed every call fails. Neither allows anything.
 */
export class Listener {
  #fd: number;

  constructor(fd: number) {
    this.#fd = fd;
    attempt("ioctl", fd, SECCOMP_IOCTL_NOTIF_SET_FLAGS, SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP);
  }

  /** It is -1 once closed, since its number may be reused. */
  get fd(): number {
    return this.#fd;
  }

  /** Whether some process of the sandbox has yet to exit. */
  get hasProcesses(): boolean {
    return (pending(this.#fd) & POLLHUP) === 0;
  }

  close(): void {
    close(this.#fd);
    this.#fd = -1;
  }
}
