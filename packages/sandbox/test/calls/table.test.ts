import { setMaxListeners } from "node:events";
import { describe, expect, test } from "vitest";
import { filtered, tableOf } from "../../src/calls/row.js";
import { callTable, compileFilter } from "../../src/calls/table.js";
import { featuresOf } from "../../src/kernel/features.js";
import { ALLOW, ASK, ifIs, refuse } from "../../src/kernel/bpf.js";
import * as c from "../../src/kernel/constants.js";
import { AUDIT_ARCH, FIRST_UNKNOWN, NUMBERS, numberOf } from "../../src/kernel/numbers.js";
import { Notes } from "../../src/serve/notes.js";
import { LEVELS } from "../levels/levels.js";
import { interpret } from "./interpreter.js";

const { signal } = new AbortController();
setMaxListeners(0, signal);
const JUDGING = [
  { servesReads: false, servesWrites: false, kernelReadsMore: false },
  { servesReads: false, servesWrites: true, kernelReadsMore: false },
  { servesReads: true, servesWrites: true, kernelReadsMore: false },
  { servesReads: true, servesWrites: true, kernelReadsMore: true },
  { servesReads: true, servesWrites: true, kernelReadsMore: true, hiding: {} },
];
const [HIGH, X32, AUDIT_ARCH_I386, AUDIT_ARCH_ARM] = [
  1n << 32n,
  0x40000000,
  0x40000003,
  0x40000028,
];
const [SOCK_DGRAM, AF_PACKET, NETLINK_AUDIT, RLIMIT_NOFILE, SIGCHLD] = [2, 17, 9, 7, 17];
const [TCGETS, FS_IOC_GETFLAGS, FS_IOC_SETFLAGS] = [0x5401, 0x80086601, 0x40086602];
const [FS_IOC_SETVERSION, FS_IOC_FSSETXATTR, BTRFS_IOC_SUBVOL_CREATE] = [
  0x40087602, 0x401c5820, 0x5000940e,
];

/** Calls, their verdict, and lists of arguments that get it. With no list, any arguments do. */
type Case = [names: string, verdict: string, ...args: (number | bigint)[][]];

function cases(
  { hiding, servesReads, servesWrites },
  { scopesSignals, judgesTcp, judgesTruncation },
): Case[] {
  const [reading, writing] = [servesReads ? "ask" : "allow", servesWrites ? "ask" : "allow"];
  const opens = (verdict, ...flags): Case[] => [
    ["open", verdict, ...flags.map((one) => [0, one])],
    ["openat", verdict, ...flags.map((one) => [c.AT_FDCWD, 0, one])],
  ];
  const namespaces = Object.entries(c).flatMap(([name, bit]: any) =>
    name.startsWith("CLONE_NEW") ? [[bit]] : [],
  );
  const requests = (...list) => list.map((request) => [0, request]);
  const scheduling = "sched_setaffinity sched_setparam sched_setscheduler sched_setattr";
  const truncating = judgesTruncation || servesWrites ? writing : "EACCES";
  const signalling = (verdict) => (scopesSignals ? "allow" : verdict);
  return [
    ["kill tkill tgkill rt_sigqueueinfo rt_tgsigqueueinfo", signalling("ask")],
    ["pidfd_send_signal", signalling("ENOSYS")],
    ["fcntl", signalling("EPERM"), ...requests(c.F_SETOWN, c.F_SETOWN_EX, c.F_SETSIG)],
    ["fcntl", signalling("EPERM"), [3, c.F_SETFL, c.FASYNC | c.O_NONBLOCK]],
    ["fcntl", "allow", [3, c.F_SETFL, c.O_NONBLOCK], [3, c.F_SETFD, c.FASYNC]],
    ["ioctl", signalling("EPERM"), ...requests(c.FIOASYNC, c.FIOSETOWN, c.SIOCSPGRP)],
    ...opens(reading, 0, c.O_CLOEXEC),
    ...opens(writing, c.O_WRONLY, c.O_CREAT, c.O_WRONLY | c.O_TRUNC, c.O_TMPFILE),
    ...opens(truncating, c.O_TRUNC, c.O_TRUNC | c.O_CREAT),
    ["openat", truncating, [3, 0, c.O_TRUNC]],
    ["truncate", judgesTruncation ? writing : "ask"],
    ...opens("ask", c.O_RDWR, c.O_NOFOLLOW),
    ["openat", reading, [3, 0, 0], [3, 0, c.O_NOFOLLOW]],
    ["openat", writing, [3, 0, c.O_RDWR], [3, 0, c.O_WRONLY]],
    ["unlinkat", "ask", [c.AT_FDCWD]],
    ["unlinkat", writing, [3]],
    ...opens("allow", c.O_PATH, c.O_PATH | c.O_RDWR, c.O_PATH | c.O_TRUNC),
    ...opens("EACCES", c.O_WRONLY | c.O_RDWR),
    ["execve execveat", reading],
    ["getdents64", hiding ? "ask" : "allow"],
    ["creat mkdir mkdirat mknod mknodat rmdir symlink symlinkat", writing],
    ["rename renameat renameat2", writing],
    ["link linkat unlink connect bind listen utime utimes futimesat utimensat", "ask"],
    ["access", "ask", [0, 2], [0, 7]],
    ["access", "allow", [0, 0, 2], [0, 5]],
    ["faccessat faccessat2", "ask", [0, 0, 2], [0, 0, 7]],
    ["faccessat faccessat2", "allow", [0, 2, 0], [0, 0, 5]],
    ["chmod fchmod fchmodat fchmodat2 chown lchown fchown fchownat", "ask"],
    [
      "socket socketpair",
      "allow",
      [c.AF_UNIX, c.SOCK_STREAM | c.O_CLOEXEC],
      [c.AF_UNIX, c.SOCK_SEQPACKET],
    ],
    [
      "socketpair",
      "EACCES",
      [c.AF_UNIX, SOCK_DGRAM],
      [c.AF_INET, SOCK_DGRAM],
      [AF_PACKET, c.SOCK_STREAM],
    ],
    ["socket", "ask", [c.AF_INET, c.SOCK_STREAM], [c.AF_INET6, c.SOCK_STREAM | c.O_NONBLOCK]],
    ["socket", "allow", [c.AF_NETLINK, SOCK_DGRAM, c.NETLINK_ROUTE]],
    ["socket", "ask", [c.AF_NETLINK, SOCK_DGRAM, NETLINK_AUDIT], [c.AF_INET6, SOCK_DGRAM]],
    ["socket", "ask", [c.AF_UNIX, SOCK_DGRAM], [c.AF_INET, SOCK_DGRAM], [AF_PACKET, c.SOCK_STREAM]],
    ["socketpair", "EACCES", [c.AF_INET, c.SOCK_STREAM]],
    ["getsockname", servesWrites || !judgesTcp ? "ask" : "allow"],
    ["setsockopt", "EPERM", [3, c.IPPROTO_IP, c.IP_LOCAL_PORT_RANGE]],
    ["setsockopt", "allow", [3, c.SOL_SOCKET, c.IP_LOCAL_PORT_RANGE], [3, c.IPPROTO_IP, 1]],
    ["sendto sendmmsg", "EOPNOTSUPP", [3, 0, 0, c.MSG_FASTOPEN | c.MSG_NOSIGNAL]],
    ["sendto sendmmsg", "allow", [3, 0, c.MSG_FASTOPEN, c.MSG_NOSIGNAL]],
    ["sendmsg", "EOPNOTSUPP", [3, 0, c.MSG_FASTOPEN]],
    ["sendmsg", "allow", [3, 0, c.MSG_NOSIGNAL, c.MSG_FASTOPEN]],
    ["clone unshare", "EPERM", ...namespaces],
    ["clone", "EPERM", [c.CLONE_PARENT]],
    ["clone unshare", "allow", [0], [SIGCHLD]],
    ["setrlimit", "EPERM", [c.RLIMIT_LOCKS], [HIGH | BigInt(c.RLIMIT_LOCKS)]],
    ["setrlimit", "allow", [RLIMIT_NOFILE]],
    // A pointer whose low half is zero is not null.
    ["prlimit64", "EPERM", [0, c.RLIMIT_LOCKS, 8], [0, c.RLIMIT_LOCKS, HIGH]],
    ["prlimit64", "allow", [99, c.RLIMIT_LOCKS, 0], [0, RLIMIT_NOFILE, 8]],
    ["prlimit64", "ask", [99, RLIMIT_NOFILE, 8]],
    [scheduling, "allow", [0, 99]],
    [scheduling, "ask", [99]],
    ["setpriority", "allow", [c.PRIO_PROCESS, 0]],
    ["setpriority", "ask", [c.PRIO_PROCESS, 99]],
    ["setpriority", "EPERM", [1, 0], [2, 0]],
    ["ioprio_set", "allow", [c.IOPRIO_WHO_PROCESS, 0]],
    ["ioprio_set", "ask", [c.IOPRIO_WHO_PROCESS, 99]],
    ["ioprio_set", "EPERM", [2, 0], [3, 0]],
    ["ioctl", "EPERM", ...requests(c.TIOCSTI, HIGH | BigInt(c.TIOCSTI), c.TIOCLINUX, c.TIOCSETD)],
    ["ioctl", "EPERM", ...requests(FS_IOC_SETFLAGS, FS_IOC_SETVERSION, FS_IOC_FSSETXATTR)],
    ["ioctl", "EPERM", ...requests(c.FS_IOC_SET_ENCRYPTION_POLICY, BTRFS_IOC_SUBVOL_CREATE)],
    ["ioctl", "allow", ...requests(TCGETS, FS_IOC_GETFLAGS, c.FICLONE, c.FICLONERANGE)],
    [
      Object.keys(NUMBERS)
        .filter((name) => name.endsWith("xattr"))
        .join(" "),
      "EOPNOTSUPP",
    ],
    ["openat2 clone3 io_uring_setup io_uring_enter io_uring_register", "ENOSYS"],
    ["shmget shmat shmctl semget semop semtimedop semctl msgget msgsnd msgrcv msgctl", "ENOSYS"],
    ["mq_open mq_unlink keyctl add_key request_key", "ENOSYS"],
    ["bpf perf_event_open userfaultfd syslog migrate_pages move_pages open_by_handle_at", "EPERM"],
    ["fanotify_init uselib quotactl quotactl_fd setns chroot pivot_root mount umount2", "EPERM"],
    ["mount_setattr open_tree move_mount fsopen fsconfig fsmount fspick", "EPERM"],
  ];
}

const ANY = [0, -1].map((value) => Array(6).fill(value));

const NEWEST = { landlockVersion: 6, waitsKillably: true, hasPortRange: true, hasPidfs: true };
const KERNELS = (["x64", "arm64"] as const).flatMap((architecture) =>
  [NEWEST, ...Object.values(LEVELS)].map((level) =>
    featuresOf({ ...NEWEST, ...level }, architecture),
  ),
);

describe.each(KERNELS)("the filter for $architecture and Landlock $landlockVersion", (features) => {
  const { architecture } = features;

  describe.each(JUDGING)("with %o", (judging) => {
    const filter = compileFilter(callTable(features, judging, signal, false), features);
    const run = (number, args?) => interpret(filter, AUDIT_ARCH[architecture], number, args);
    const calls = cases(judging, features).flatMap(([names, verdict, ...lists]) =>
      names.split(" ").flatMap((name: any) => {
        const number = numberOf(name, architecture);
        if (number === undefined) return [];
        return (lists.length > 0 ? lists : ANY).map((args) => ({ name, number, args, verdict }));
      }),
    );

    test("gives each call its verdict", () => {
      expect(calls.map((call) => ({ ...call, verdict: run(call.number, call.args) }))).toEqual(
        calls,
      );
    });

    test("leaves every other known call to the kernel", () => {
      const numbers = [...Array(FIRST_UNKNOWN).keys()];
      const others = numbers.filter((number) => !calls.some((call) => call.number === number));
      expect(others.filter((number) => ANY.some((args) => run(number, args) !== "allow"))).toEqual(
        [],
      );
    });

    test("with notes, differs only in asking about what it would allow", () => {
      const policy = { ...judging, trees: [], notes: new Notes() };
      const noting = compileFilter(callTable(features, policy, signal, false), features);
      const changes = calls.flatMap(({ number, args, verdict }) => {
        const noted = interpret(noting, AUDIT_ARCH[architecture], number, args);
        return noted === verdict ? [] : `${verdict} to ${noted}`;
      });
      expect([...new Set(changes)]).toEqual(judging.servesReads ? [] : ["allow to ask"]);
    });

    test("refuses newer calls, and all that come through another table", () => {
      for (const number of [FIRST_UNKNOWN, X32, X32 | 2, -1]) expect(run(number)).toBe("ENOSYS");
      const other = AUDIT_ARCH[architecture === "x64" ? "arm64" : "x64"];
      for (const table of [other, AUDIT_ARCH_I386, AUDIT_ARCH_ARM])
        expect(interpret(filter, table, numberOf("read", architecture)!)).toBe("ENOSYS");
    });
  });

  test.each([
    [{ landlockVersion: -c.ENOSYS }, "Landlock 2 (Linux 5.19) is needed"],
    [{ landlockVersion: 1 }, "Landlock 2 (Linux 5.19) is needed"],
    [{ waitsKillably: false }, "WAIT_KILLABLE_RECV"],
  ])("is not made with %o", (less, words) => {
    expect(() => callTable({ ...features, ...less }, JUDGING[0], signal, false)).toThrow(words);
  });
});

// So the slow tests at level 4 stand for level 5 too.
test.each(JUDGING)("Landlock 4 and 5 get the same filter with %o", (judging) => {
  const [four, five] = [LEVELS[4], LEVELS[5]].map((level) => {
    const features = featuresOf({ ...NEWEST, ...level });
    return compileFilter(callTable(features, judging, signal, false), features);
  });
  expect(five).toEqual(four);
});

test("a second row for a call throws", () => {
  const rows = [...filtered(refuse(c.EPERM), "ioctl"), ...filtered(ALLOW, "ioctl")];
  expect(() => tableOf(rows)).toThrow("ioctl has two rows");
});

test("a rule that can ask needs a handler", () => {
  const rule = [...ifIs(0, 1, ASK), ...ALLOW];
  expect(() => tableOf(filtered(rule, "ioctl"))).toThrow("no handler");
  expect(tableOf([{ name: "ioctl", rule, handler: () => 0 }]).size).toBe(1);
});
