export const USE_LINUX =
  "Run your program in a Linux container or virtual machine, and run capward doctor there.";

/** The first row that matches a reason from `sandbox.support()` has its fix. */
const FIXES: readonly (readonly [RegExp, string])[] = [
  [/^Linux is needed/, USE_LINUX],
  [/^x86-64 or arm64/, "Use a 64-bit Node on an x86-64 or arm64 machine."],
  [/^Node is needed/, "Run this with the node program itself."],
  [/^this process is in a sandbox/, "Run this outside the sandbox."],
  [/^this process has run short/, "Raise the limit (see ulimit -a), or try again later."],
  [/^no directory can be made/, "Set TMPDIR to a directory that you may write to."],
  [
    /^koffi/,
    "Install Capward again on this machine, with its optional dependencies (npm install --include=optional), and let Node load addons.",
  ],
  [/^\/proc is not mounted/, "Mount a /proc of this process's own PID namespace."],
  [/ptrace_scope/, "Run sysctl kernel.yama.ptrace_scope=1. From 3, that takes a restart."],
  [/file locks/, "Lift the limit: ulimit -x unlimited, or LimitLOCKS=infinity in systemd."],
  [/seccomp listener/, "Run this outside that parent: in place of WSL2, in a virtual machine."],
  [/Landlock domains/, "Run this outside the programs that have already applied Landlock."],
  [/^\/bin\/sh/, "Let this process run /bin/sh."],
  [
    /system call/,
    "Allow the call in the seccomp profile of the container, or in systemd's SystemCallFilter.",
  ],
  [
    /Landlock|Linux \d|seccomp/,
    "Use Linux 5.19 or later with seccomp and Landlock: /sys/kernel/security/lsm must list landlock, which the boot option lsm= turns on. A container has its host's kernel, and its seccomp profile must allow the landlock calls.",
  ],
];

const OTHERWISE =
  "Look for what restricts this process: Node's --permission, SELinux, AppArmor or a container's profile.";

export function fixFor(reason: string): string {
  return FIXES.find(([pattern]) => pattern.test(reason))?.[1] ?? OTHERWISE;
}
