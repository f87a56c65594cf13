import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as constants from "../src/kernel/constants.js";
import { AUDIT_ARCH, NUMBERS, numberOf } from "../src/kernel/numbers.js";

// From Debian's linux-libc-dev and linux-libc-dev-arm64-cross, or their like.
const HEADERS = {
  x64: ["/usr/include/x86_64-linux-gnu", "/usr/include"],
  arm64: ["/usr/aarch64-linux-gnu/include"],
};
const INCLUDES = [
  "asm/unistd.h",
  "asm/errno.h",
  "linux/fcntl.h",
  "linux/audit.h",
  "asm/resource.h",
];

/** What the preprocessor makes of each macro: a number, or `undefined` if there is no such macro. */
function expand(architecture, macros: string[]) {
  const input = [...INCLUDES.map((name) => `#include <${name}>`), ...macros.map((m) => `@ ${m}`)];
  const flags = ["-P", "-nostdinc", ...HEADERS[architecture].map((path) => `-I${path}`)];
  const output = execFileSync("cpp", flags, { input: input.join("\n"), encoding: "utf8" });
  const numberIn = (text) =>
    /^[A-Z_]/.test(text)
      ? undefined
      : text
          .split("|")
          .map((term) => term.replace(/[() ]/g, "").replace(/^0(?=\d)/, "0o"))
          .reduce((sum, term) => sum + Number(term), 0);
  const values = [...output.matchAll(/^@ (.*)$/gm)].map(([, text]) => numberIn(text));
  return Object.fromEntries(macros.map((macro, i) => [macro, values[i]]));
}

const OTHER_INCLUDES = `asm/ioctls.h asm/poll.h asm/signal.h asm/socket.h asm/sockios.h linux/btrfs.h
  linux/capability.h linux/close_range.h linux/fs.h linux/in.h linux/ioprio.h linux/landlock.h
  linux/netlink.h linux/prctl.h linux/resource.h linux/sched.h linux/seccomp.h linux/tcp.h`;
/** Only the C library has these. They are the same on both processors. */
const IN_LIBC = /^(AF|SOCK|MSG|SCM)_/;
/** Older headers lack these. */
const RECENT =
  /^(IP_LOCAL_PORT_RANGE|SO_PEERPIDFD|SECCOMP_(IOCTL_NOTIF_SET_FLAGS|USER_NOTIF_FD_SYNC_WAKE_UP))$/;

/** Has the compiler compare them, since some are enumerations or hold a structure's size. */
function assertInC(includes: string[], values, flags: string[] = []) {
  const assertions = values.map(([name, value]) => {
    const assertion = `_Static_assert(${name} == ${value}, "${name}");`;
    return RECENT.test(name) ? `#ifdef ${name}\n${assertion}\n#endif` : assertion;
  });
  const input = [...includes.map((name) => `#include <${name}>`), ...assertions].join("\n");
  execFileSync("cc", ["-fsyntax-only", "-w", "-xc", ...flags, "-"], { input, stdio: "pipe" });
}

for (const architecture of ["x64", "arm64"] as const) {
  const isMissing = !existsSync(`${HEADERS[architecture][0]}/asm/unistd.h`);
  describe.skipIf(isMissing && !process.env["CI"])(
    `the kernel's headers for ${architecture}`,
    () => {
      test("agree with the numbers of system calls", () => {
        const ours = Object.keys(NUMBERS).map((name: any) => [
          `__NR_${name}`,
          numberOf(name, architecture),
        ]);
        const theirs = expand(
          architecture,
          ours.map(([macro]) => macro as string),
        );
        // Headers before Linux 6.6 lack this one. Calls that new have one number everywhere.
        theirs["__NR_fchmodat2"] ??= 452;
        expect(Object.fromEntries(ours)).toEqual(theirs);
      });

      test("agree with the flags and error numbers", () => {
        const { O_TMPFILE, ...named }: any = { ...constants, ...constants.OWN_FLAGS[architecture] };
        const ours = {
          ...Object.fromEntries(
            Object.entries(named).filter(([name]) => /^(O_|AT_|E|RLIMIT)/.test(name)),
          ),
          __O_TMPFILE: O_TMPFILE,
          [architecture === "x64" ? "AUDIT_ARCH_X86_64" : "AUDIT_ARCH_AARCH64"]:
            AUDIT_ARCH[architecture],
        };
        expect(ours).toEqual(expand(architecture, Object.keys(ours)));
      });

      test("agree with every other constant", () => {
        const rest = Object.entries(constants).filter(([name]) => !/^(O_|OWN_FLAGS)/.test(name));
        const includes = [...INCLUDES, ...OTHER_INCLUDES.split(/\s+/)];
        const flags = HEADERS[architecture].map((path) => `-I${path}`);
        const check = (values) => () => assertInC(includes, values, flags);
        expect(check(rest.filter(([name]) => !IN_LIBC.test(name)))).not.toThrow();
        expect(check([["SIGKILL", 8]])).toThrow(/SIGKILL/);
        const inLibc = rest.filter(([name]) => IN_LIBC.test(name));
        expect(() => assertInC(["sys/socket.h"], inLibc)).not.toThrow();
      });
    },
  );
}
