// The first process of a sandbox: a bare Node that confines its own main thread, and then becomes
// the program. It is started from this function's text, so it can use nothing outside itself.
import type * as constants from "../kernel/constants.js";
import type { Syscall } from "../kernel/numbers.js";

/** What the launcher reads from a descriptor. In its arguments, other users could see it. */
export interface LaunchConfig {
  readonly file: string;
  readonly argv: readonly string[];
  readonly env: readonly string[];
  /** The seccomp filter, in base 64. */
  readonly filter: string;
  readonly processTag: number;
  /** The descriptors that the program gets. In a gap there is one of the owner's, or of Node's. */
  readonly descriptors: readonly number[];
  /** Keep orphans among the owner's descendants, which Yama lets it serve. */
  readonly adoptsOrphans: boolean;
  readonly numbers: Partial<Record<Syscall, number>>;
  readonly constants: typeof constants;
}

/** What the launcher sends back if a step fails. */
export interface Failure {
  readonly step: Syscall;
  readonly errno: number;
}

interface Addon {
  load(library: null): {
    func(name: string, result: string, parameters: string[]): (...args: unknown[]) => number;
  };
  address(buffer: Buffer): bigint;
  errno(): number;
}

/** The descriptors from `first` on are the control socket to the owner, koffi, the launch config and the ruleset. */
export function launcher(first: number): void {
  const [controlSocket, addon, given, ruleset] = [first, first + 1, first + 2, first + 3];
  const fs = process.getBuiltinModule("node:fs");
  const loaded = { exports: {} as Addon };
  process.dlopen(loaded, `/proc/self/fd/${addon}`);
  const koffi = loaded.exports;
  const ARGUMENTS = 6;
  const syscall = koffi
    .load(null)
    .func("syscall", "long", Array<string>(1 + ARGUMENTS).fill("long"));
  const config = JSON.parse(fs.readFileSync(`/proc/self/fd/${given}`, "utf8")) as LaunchConfig;
  const linux = config.constants;
  const [CANNOT_EXECUTE, SELF, NULL, ON, NO_FLAGS, LAST_DESCRIPTOR] = [126, 0, 0, 1, 0, 0xffffffff];
  const BYTES = { instruction: 8, signalSet: 8, rights: 20, paddedRights: 24 };
  /** Two 32-bit fields that share a word. */
  const halves = (low: number, high: number): number => low + high * 2 ** 32;

  const kept: Buffer[] = [];
  const pointer = (bytes: Buffer): bigint => (kept.push(bytes), koffi.address(bytes));
  const struct = (fields: (number | bigint)[]): bigint =>
    pointer(Buffer.from(BigInt64Array.from(fields, BigInt).buffer));
  const text = (value: string): bigint => pointer(Buffer.from(`${value}\0`));
  const must = (step: Syscall, ...args: (number | bigint)[]): number => {
    const result = syscall(
      config.numbers[step],
      ...Array.from({ length: ARGUMENTS }, (_, i) => args[i] ?? 0),
    );
    if (result !== -1) return result;
    fs.writeSync(controlSocket, JSON.stringify({ step, errno: koffi.errno() } satisfies Failure));
    return process.exit(CANNOT_EXECUTE);
  };

  // First of all the tag, so that this process can be found; then death with the owner's thread.
  must("prlimit64", SELF, linux.RLIMIT_LOCKS, struct([config.processTag, config.processTag]));
  must("prctl", linux.PR_SET_PDEATHSIG, linux.SIGKILL);
  if (config.adoptsOrphans) must("prctl", linux.PR_SET_CHILD_SUBREAPER, ON);
  const awaitOwner = (): unknown =>
    must("read", controlSocket, struct([0]), 1) === 1 || process.exit(CANNOT_EXECUTE);
  // It says when the ruleset is complete.
  awaitOwner();

  // Of root's capabilities, keep only those that pass over a file's mode and owner.
  const header = struct([halves(linux._LINUX_CAPABILITY_VERSION_3, SELF)]);
  // The effective, permitted and inheritable sets: first their low halves, and then the high.
  const sets = new Uint32Array(6);
  must("capget", header, pointer(Buffer.from(sets.buffer)));
  const [, permitted = 0] = sets;
  const keep = permitted & ((1 << linux.CAP_DAC_OVERRIDE) | (1 << linux.CAP_FOWNER));
  sets.fill(0).set([keep, keep]);
  must("capset", header, pointer(Buffer.from(sets.buffer)));
  // Node's handlers send their signal again, which may be a served call. Until the owner has the
  // listener, that call would wait for good.
  const ALL_SIGNALS = -1;
  must("rt_sigprocmask", linux.SIG_SETMASK, struct([ALL_SIGNALS]), NULL, BYTES.signalSet);
  // No new privileges; Landlock; a filter with a listener, whose calls only a fatal signal cuts short.
  must("prctl", linux.PR_SET_NO_NEW_PRIVS, ON);
  must("landlock_restrict_self", ruleset, NO_FLAGS);
  const filter = Buffer.from(config.filter, "base64");
  const flags =
    linux.SECCOMP_FILTER_FLAG_NEW_LISTENER | linux.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
  const program = struct([filter.length / BYTES.instruction, pointer(filter)]);
  const listener = must("seccomp", linux.SECCOMP_SET_MODE_FILTER, flags, program);
  const rights = struct([BYTES.rights, halves(linux.SOL_SOCKET, linux.SCM_RIGHTS), listener]);
  const oneByte = struct([text(""), 1]);
  const message = struct([NULL, 0, oneByte, 1, rights, BYTES.paddedRights, NO_FLAGS]);
  must("sendmsg", controlSocket, message, NO_FLAGS);
  must("close", listener);
  // Only with the listener can the owner tell whether any process is left.
  awaitOwner();

  // Undo what Node has done to itself: it ignores SIGPIPE and SIGXFSZ, and closes all on exec.
  const [SIG_DFL, NO_SIGNALS] = [0, 0];
  const byDefault = struct([SIG_DFL, NO_FLAGS, NULL, NO_SIGNALS]);
  for (const signal of [linux.SIGPIPE, linux.SIGXFSZ])
    must("rt_sigaction", signal, byDefault, NULL, BYTES.signalSet);
  must("rt_sigprocmask", linux.SIG_SETMASK, struct([NO_SIGNALS]), NULL, BYTES.signalSet);
  must("close_range", 0, LAST_DESCRIPTOR, linux.CLOSE_RANGE_CLOEXEC);
  for (const fd of config.descriptors) must("fcntl", fd, linux.F_SETFD, NO_FLAGS);
  const list = (items: readonly string[]): bigint => struct([...items.map(text), NULL]);
  must("execve", text(config.file), list(config.argv), list(config.env));
}
