// Calls that no child may make, whatever their arguments.
import { refuse } from "../kernel/bpf.js";
import { ENOSYS, EPERM } from "../kernel/constants.js";
import { filtered, type CallRow } from "./row.js";

const [ABSENT, FORBIDDEN] = [refuse(ENOSYS), refuse(EPERM)];

export const REFUSED_ROWS: readonly CallRow[] = [
  filtered(ABSENT, "io_uring_setup", "io_uring_enter", "io_uring_register"),
  // Objects that all processes of a user share by a number or a name.
  filtered(ABSENT, "shmget", "shmat", "shmctl", "semget", "semop", "semtimedop", "semctl"),
  filtered(ABSENT, "msgget", "msgsnd", "msgrcv", "msgctl", "mq_open", "mq_unlink"),
  filtered(ABSENT, "keyctl", "add_key", "request_key"),
  filtered(
    FORBIDDEN,
    "bpf",
    "perf_event_open",
    "userfaultfd",
    "syslog",
    "migrate_pages",
    "move_pages",
  ),
  filtered(FORBIDDEN, "open_by_handle_at", "fanotify_init", "uselib", "quotactl", "quotactl_fd"),
  filtered(FORBIDDEN, "setns", "chroot", "pivot_root", "mount", "umount2", "mount_setattr"),
  filtered(FORBIDDEN, "open_tree", "move_mount", "fsopen", "fsconfig", "fsmount", "fspick"),
].flat();
