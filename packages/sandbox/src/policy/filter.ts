// What Landlock does not judge: each such call is refused here, or sent to the owner.
import { ALLOW, ASK, assemble, ifHas, ifIs, ifNull, refuse, type Code } from "../kernel/bpf.js";
import {
  AF_INET,
  AF_INET6,
  AF_NETLINK,
  AF_UNIX,
  EACCES,
  ENOSYS,
  EOPNOTSUPP,
  EPERM,
  IP_LOCAL_PORT_RANGE,
  O_CREAT,
  O_PATH,
  O_RDWR,
  O_TMPFILE,
  O_TRUNC,
  O_WRONLY,
  RLIMIT_LOCKS,
  SOCK_SEQPACKET,
  SOCK_STREAM,
} from "../kernel/constants.js";
import type { Syscall } from "../kernel/numbers.js";
import type { KernelPolicy } from "./kernel-policy.js";

type Group = readonly [Code, ...Syscall[]];

const NEW_NAMESPACES = 0x7e020080;
const CLONE_PARENT = 0x8000;
const MSG_FASTOPEN = 0x20000000;
const SOCKET_TYPE = 0xf;
const IOCTL_GROUP = 0xff00;
const IOCTL_WRITES = 0x40000000;
const TERMINAL = { TIOCSTI: 0x5412, TIOCLINUX: 0x541c, TIOCSETD: 0x5423 };

// A datagram socket can send to any address, which a filter cannot see.
const UNIX_SOCKET: Code = [
  ...ifIs(1, SOCK_STREAM, ALLOW, SOCKET_TYPE),
  ...ifIs(1, SOCK_SEQPACKET, ALLOW, SOCKET_TYPE),
  ...refuse(EACCES),
];
const TCP_SOCKET: Code = [...ifIs(1, SOCK_STREAM, ASK, SOCKET_TYPE), ...refuse(EACCES)];

const SOCKETS: Group[] = [
  [
    [
      ...ifIs(0, AF_UNIX, UNIX_SOCKET),
      ...ifIs(0, AF_INET, TCP_SOCKET),
      ...ifIs(0, AF_INET6, TCP_SOCKET),
      // The routing protocol, which lists network interfaces.
      ...ifIs(0, AF_NETLINK, ifIs(2, 0, ALLOW)),
      ...refuse(EACCES),
    ],
    "socket",
  ],
  [[...ifIs(0, AF_UNIX, UNIX_SOCKET), ...refuse(EACCES)], "socketpair"],
  [ASK, "connect", "bind", "listen"],
  [[...ifIs(1, 0, ifIs(2, IP_LOCAL_PORT_RANGE, refuse(EPERM))), ...ALLOW], "setsockopt"],
  // Fast Open connects without `connect`.
  [[...ifHas(3, MSG_FASTOPEN, refuse(EOPNOTSUPP)), ...ALLOW], "sendto", "sendmmsg"],
  [[...ifHas(2, MSG_FASTOPEN, refuse(EOPNOTSUPP)), ...ALLOW], "sendmsg"],
];

const ofOwnProcess = (place: number): Code => [...ifIs(place, 0, ALLOW), ...ASK];

const PROCESSES: Group[] = [
  [[...ifHas(0, NEW_NAMESPACES | CLONE_PARENT, refuse(EPERM)), ...ALLOW], "clone"],
  [[...ifHas(0, NEW_NAMESPACES, refuse(EPERM)), ...ALLOW], "unshare"],
  // Its flags are in memory. C libraries fall back on `clone`.
  [refuse(ENOSYS), "clone3"],
  // The limit on locks is the tag by which the sandbox's processes are found.
  [[...ifIs(0, RLIMIT_LOCKS, refuse(EPERM)), ...ALLOW], "setrlimit"],
  [[...ifNull(2, ALLOW), ...ifIs(1, RLIMIT_LOCKS, refuse(EPERM)), ...ofOwnProcess(0)], "prlimit64"],
  [ofOwnProcess(0), "sched_setaffinity", "sched_setparam", "sched_setscheduler", "sched_setattr"],
  // The first argument says whether one process is meant, or a group, or all of a user's.
  [[...ifIs(0, 0, ofOwnProcess(1)), ...refuse(EPERM)], "setpriority"],
  [[...ifIs(0, 1, ofOwnProcess(1)), ...refuse(EPERM)], "ioprio_set"],
];

/** The groups of `ioctl` with which file systems change flags, generations and encryption. */
const FILE_IOCTLS = ["f", "v", "X"].flatMap((group) =>
  ifIs(1, IOCTL_WRITES | (group.charCodeAt(0) << 8), refuse(EPERM), IOCTL_WRITES | IOCTL_GROUP),
);
/** This one writes, though its number says that it reads. */
const SET_ENCRYPTION_POLICY = 0x800c6613;
/** Btrfs makes and removes subvolumes with these, and shares the group with cloning a file. */
const BTRFS_IOCTLS = [
  ...ifIs(1, 0x40049409, ALLOW),
  ...ifIs(1, 0x4020940d, ALLOW),
  ...ifIs(1, 0x9400, refuse(EPERM), IOCTL_GROUP),
];

const THE_REST: Group[] = [
  [
    [
      ...[...Object.values(TERMINAL), SET_ENCRYPTION_POLICY].flatMap((request) =>
        ifIs(1, request, refuse(EPERM)),
      ),
      ...FILE_IOCTLS,
      ...BTRFS_IOCTLS,
      ...ALLOW,
    ],
    "ioctl",
  ],
  [ASK, "chmod", "fchmod", "fchmodat", "fchmodat2", "chown", "lchown", "fchown", "fchownat"],
  [ASK, "utime", "utimes", "futimesat", "utimensat"],
  // Programs know this answer from file systems that have no extended attributes.
  [refuse(EOPNOTSUPP), "setxattr", "lsetxattr", "fsetxattr", "getxattr", "lgetxattr", "fgetxattr"],
  [refuse(EOPNOTSUPP), "listxattr", "llistxattr", "flistxattr"],
  [refuse(EOPNOTSUPP), "removexattr", "lremovexattr", "fremovexattr"],
  [refuse(ENOSYS), "io_uring_setup", "io_uring_enter", "io_uring_register"],
  // Objects that all processes of a user share by a number or a name.
  [refuse(ENOSYS), "shmget", "shmat", "shmctl", "semget", "semop", "semtimedop", "semctl"],
  [refuse(ENOSYS), "msgget", "msgsnd", "msgrcv", "msgctl", "mq_open", "mq_unlink"],
  [refuse(ENOSYS), "keyctl", "add_key", "request_key"],
  [refuse(EPERM), "bpf", "perf_event_open", "userfaultfd", "syslog", "migrate_pages", "move_pages"],
  [refuse(EPERM), "open_by_handle_at", "fanotify_init", "uselib", "quotactl", "quotactl_fd"],
  [refuse(EPERM), "setns", "chroot", "pivot_root", "mount", "umount2", "mount_setattr"],
  [refuse(EPERM), "open_tree", "move_mount", "fsopen", "fsconfig", "fsmount", "fspick"],
];

function files({ servesReads, servesWrites }: KernelPolicy): Group[] {
  // Even when the kernel judges alone, the calls that make shared memory are sent to a private place.
  const asked = servesWrites ? O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_TMPFILE : O_RDWR;
  const open = (flags: number): Code => [
    ...ifHas(flags, O_PATH, ALLOW),
    // With both bits a file is opened for `ioctl` alone, for which Landlock asks no right.
    ...ifIs(flags, O_WRONLY | O_RDWR, refuse(EACCES), O_WRONLY | O_RDWR),
    ...(servesReads ? ASK : [...ifHas(flags, asked, ASK), ...ALLOW]),
  ];
  const [reading, writing] = [servesReads ? ASK : ALLOW, servesWrites ? ASK : ALLOW];
  return [
    [open(1), "open"],
    [open(2), "openat"],
    // Its flags are in memory too.
    [refuse(ENOSYS), "openat2"],
    [reading, "execve", "execveat"],
    [ASK, "link", "linkat", "unlink", "unlinkat"],
    [writing, "creat", "truncate", "mkdir", "mkdirat", "mknod", "mknodat", "rmdir"],
    [writing, "rename", "renameat", "renameat2", "symlink", "symlinkat"],
  ];
}

export function filterFor(kernelPolicy: KernelPolicy): Buffer {
  const groups = [...files(kernelPolicy), ...SOCKETS, ...PROCESSES, ...THE_REST];
  return assemble(new Map(groups.flatMap(([code, ...calls]) => calls.map((name) => [name, code]))));
}
