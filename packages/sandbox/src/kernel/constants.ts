// Each has the name that Linux gives it. A test compares them with the headers.
import { ARCHITECTURE } from "./numbers.js";

/** The open flags that differ between the two architectures. */
export const OWN_FLAGS = {
  x64: { O_DIRECT: 0o40000, O_DIRECTORY: 0o200000, O_NOFOLLOW: 0o400000 },
  arm64: { O_DIRECT: 0o200000, O_DIRECTORY: 0o40000, O_NOFOLLOW: 0o100000 },
} as const;
export const { O_DIRECT, O_DIRECTORY, O_NOFOLLOW } = OWN_FLAGS[ARCHITECTURE];

export const O_WRONLY = 1;
export const O_RDWR = 2;
export const O_CREAT = 0o100;
export const O_EXCL = 0o200;
export const O_NOCTTY = 0o400;
export const O_TRUNC = 0o1000;
export const O_APPEND = 0o2000;
export const O_NONBLOCK = 0o4000;
export const O_SYNC = 0o4010000;
export const O_CLOEXEC = 0o2000000;
export const O_PATH = 0o10000000;
/** Without `O_DIRECTORY`, which programs pass along with it. */
export const O_TMPFILE = 0o20000000;

export const AT_FDCWD = -100;
export const AT_SYMLINK_NOFOLLOW = 0x100;
export const AT_REMOVEDIR = 0x200;
export const AT_SYMLINK_FOLLOW = 0x400;
export const AT_EMPTY_PATH = 0x1000;

export const AF_UNIX = 1;
export const AF_INET = 2;
export const AF_INET6 = 10;
export const AF_NETLINK = 16;
export const SOCK_STREAM = 1;
export const SOCK_DGRAM = 2;
export const SOCK_SEQPACKET = 5;
export const SOL_SOCKET = 1;
export const IPPROTO_TCP = 6;
export const IP_LOCAL_PORT_RANGE = 51;

export const POLLIN = 1;
export const POLLOUT = 4;
export const POLLHUP = 0x10;
export const RLIMIT_NOFILE = 7;
export const RLIMIT_LOCKS = 10;

export const EPERM = 1;
export const ENOENT = 2;
export const ESRCH = 3;
export const EINTR = 4;
export const EIO = 5;
export const ENXIO = 6;
export const EBADF = 9;
export const EAGAIN = 11;
export const EACCES = 13;
export const EFAULT = 14;
export const EBUSY = 16;
export const EEXIST = 17;
export const ENOTDIR = 20;
export const EISDIR = 21;
export const EINVAL = 22;
export const EMFILE = 24;
export const ENAMETOOLONG = 36;
export const ENOSYS = 38;
export const ENOTEMPTY = 39;
export const ELOOP = 40;
export const ENOTSOCK = 88;
export const EOPNOTSUPP = 95;
export const EADDRINUSE = 98;
export const EISCONN = 106;
export const ECONNREFUSED = 111;
export const EHOSTUNREACH = 113;
export const EINPROGRESS = 115;

export const IPPROTO_IP = 0;
export const TCP_NODELAY = 1;
export const NETLINK_ROUTE = 0;
export const SO_REUSEADDR = 2;
export const SO_ERROR = 4;
export const SO_PEERCRED = 17;
export const SO_ATTACH_FILTER = 26;
export const SO_LOCK_FILTER = 44;
export const SO_BINDTOIFINDEX = 62;
export const SO_PEERPIDFD = 77;
export const SCM_RIGHTS = 1;
export const MSG_DONTWAIT = 0x40;
export const MSG_NOSIGNAL = 0x4000;
export const MSG_FASTOPEN = 0x20000000;
export const MSG_CMSG_CLOEXEC = 0x40000000;

export const F_SETFD = 2;
export const F_SETFL = 4;
export const F_SETOWN = 8;
export const F_SETSIG = 10;
export const F_SETOWN_EX = 15;
/** Programs know it as `O_ASYNC`. */
export const FASYNC = 0o20000;
export const F_ADD_SEALS = 1033;
export const CLOSE_RANGE_CLOEXEC = 4;

export const SIGKILL = 9;
export const SIGPIPE = 13;
export const SIGSTOP = 19;
export const SIGXFSZ = 25;
export const SIG_SETMASK = 2;
export const PR_SET_PDEATHSIG = 1;
export const PR_SET_CHILD_SUBREAPER = 36;
export const PR_SET_NO_NEW_PRIVS = 38;
export const _LINUX_CAPABILITY_VERSION_3 = 0x20080522;
export const CAP_DAC_OVERRIDE = 1;
export const CAP_FOWNER = 3;
export const PRIO_PROCESS = 0;
export const IOPRIO_WHO_PROCESS = 1;

export const CLONE_NEWTIME = 0x80;
export const CLONE_PARENT = 0x8000;
export const CLONE_NEWNS = 0x20000;
export const CLONE_NEWCGROUP = 0x2000000;
export const CLONE_NEWUTS = 0x4000000;
export const CLONE_NEWIPC = 0x8000000;
export const CLONE_NEWUSER = 0x10000000;
export const CLONE_NEWPID = 0x20000000;
export const CLONE_NEWNET = 0x40000000;

export const TIOCSTI = 0x5412;
export const TIOCLINUX = 0x541c;
export const TIOCGPTN = 0x80045430;
export const TIOCGPTPEER = 0x5441;
export const TIOCSETD = 0x5423;
export const FIOASYNC = 0x5452;
export const FIOSETOWN = 0x8901;
export const SIOCSPGRP = 0x8902;
export const FICLONE = 0x40049409;
export const FICLONERANGE = 0x4020940d;
export const FS_IOC_SET_ENCRYPTION_POLICY = 0x800c6613;
export const BTRFS_IOCTL_MAGIC = 0x94;

export const SECCOMP_SET_MODE_FILTER = 1;
export const SECCOMP_GET_NOTIF_SIZES = 3;
export const SECCOMP_FILTER_FLAG_NEW_LISTENER = 8;
export const SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV = 32;
export const SECCOMP_RET_ERRNO = 0x00050000;
export const SECCOMP_RET_USER_NOTIF = 0x7fc00000;
export const SECCOMP_RET_ALLOW = 0x7fff0000;
export const SECCOMP_IOCTL_NOTIF_RECV = 0xc0502100;
export const SECCOMP_IOCTL_NOTIF_SEND = 0xc0182101;
export const SECCOMP_IOCTL_NOTIF_ID_VALID = 0x40082102;
export const SECCOMP_IOCTL_NOTIF_ADDFD = 0x40182103;
export const SECCOMP_IOCTL_NOTIF_SET_FLAGS = 0x40082104;
export const SECCOMP_ADDFD_FLAG_SETFD = 1;
export const SECCOMP_USER_NOTIF_FLAG_CONTINUE = 1;
export const SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP = 1;
export const LANDLOCK_CREATE_RULESET_VERSION = 1;
export const LANDLOCK_RULE_PATH_BENEATH = 1;
