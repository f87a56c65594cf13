// The first process of a sandbox: a bare Node that confines its own main thread, and then becomes
// the program. It is started from this function's text, so it can use nothing outside itself.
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
  const syscall = koffi.load(null).func("syscall", "long", Array<string>(7).fill("long"));
  const launchConfig = JSON.parse(
    fs.readFileSync(`/proc/self/fd/${given}`, "utf8"),
  ) as LaunchConfig;

  const kept: Buffer[] = [];
  const pointer = (bytes: Buffer): bigint => (kept.push(bytes), koffi.address(bytes));
  const struct = (fields: (number | bigint)[]): bigint =>
    pointer(Buffer.from(BigInt64Array.from(fields, BigInt).buffer));
  const text = (value: string): bigint => pointer(Buffer.from(`${value}\0`));
  const must = (step: Syscall, ...args: (number | bigint)[]): number => {
    const result = syscall(launchConfig.numbers[step], ...[...args, 0, 0, 0, 0, 0, 0].slice(0, 6));
    if (result !== -1) return result;
    fs.writeSync(controlSocket, JSON.stringify({ step, errno: koffi.errno() } satisfies Failure));
    return process.exit(126);
  };

  // First of all the tag, so that this process can be found; then death with the owner's thread.
  must("prlimit64", 0, 10, struct([launchConfig.processTag, launchConfig.processTag]));
  must("prctl", 1, 9);
  if (launchConfig.adoptsOrphans) must("prctl", 36, 1);
  const awaitOwner = (): unknown =>
    must("read", controlSocket, struct([0]), 1) === 1 || process.exit(126);
  // It says when the ruleset is complete.
  awaitOwner();

  // Of root's capabilities, keep only those that pass over a file's mode and owner.
  const header = struct([0x20080522]);
  const sets = new Uint32Array(6);
  must("capget", header, pointer(Buffer.from(sets.buffer)));
  const keep = (sets[1] ?? 0) & ((1 << 1) | (1 << 3));
  sets.set([keep, keep, 0, 0, 0, 0]);
  must("capset", header, pointer(Buffer.from(sets.buffer)));
  // No new privileges; Landlock; a filter with a listener, whose calls only a fatal signal cuts short.
  must("prctl", 38, 1);
  must("landlock_restrict_self", ruleset, 0);
  const filter = Buffer.from(launchConfig.filter, "base64");
  const listener = must("seccomp", 1, 8 | 32, struct([filter.length / 8, pointer(filter)]));
  const rights = struct([20, 1 + 2 ** 32, listener]);
  must("sendmsg", controlSocket, struct([0, 0, struct([text(""), 1]), 1, rights, 24, 0]), 0);
  must("close", listener);
  // Only with the listener can the owner tell whether any process is left.
  awaitOwner();

  // Undo what Node has done to itself: it ignores SIGPIPE and SIGXFSZ, and closes all on exec.
  for (const signal of [13, 25]) must("rt_sigaction", signal, struct([0, 0, 0, 0]), 0, 8);
  must("rt_sigprocmask", 2, struct([0]), 0, 8);
  must("close_range", 0, 0xffffffff, 4);
  for (const fd of launchConfig.descriptors) must("fcntl", fd, 2, 0);
  const list = (items: readonly string[]): bigint => struct([...items.map(text), 0]);
  must("execve", text(launchConfig.file), list(launchConfig.argv), list(launchConfig.env));
}
