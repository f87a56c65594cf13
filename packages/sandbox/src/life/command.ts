// From Node's options to what `execve` takes.
import { findProgram, isPlainStdio, type Plan, type Request } from "@capward/std/internal";
import { unsupported } from "../kernel/support.js";
import { RESOLVER_OPTIONS } from "../net/names.js";
import type { LaunchConfig } from "./launcher.js";

export const STANDARD_STREAMS = 3;
/** What programs read in place of `TMPDIR`, and what each adds to it. zsh wants the start of a name. */
const LIKE_TMPDIR = { TMP: "", TEMP: "", TEMPDIR: "", TMUX_TMPDIR: "", TMPPREFIX: "/zsh" };

/** Which of the sandbox's own variables to set. */
export interface Defaults {
  /** Those that the caller gave, which stand. */
  readonly passed: Request["passed"];
  readonly resolvesNames: boolean;
}

/** Refuses the options that would hand the child more than its capability allows. */
export function checkOptions({ stdio, uid, gid }: Request["options"]): void {
  if ((uid ?? gid ?? undefined) !== undefined) throw unsupported("it cannot run as another user");
  if (!Array.isArray(stdio)) return;
  if (stdio.includes("ipc"))
    throw unsupported('stdio has "ipc", over which sockets can be sent. Use "pipe"');
  if (!stdio.every(isPlainStdio))
    throw unsupported('stdio names a descriptor other than the standard three. Use "pipe"');
}

export function stdioOf({ stdio }: Plan["options"]): unknown[] {
  const given = Array.isArray(stdio) ? (stdio as unknown[]) : [stdio, stdio, stdio];
  return Array.from(
    { length: Math.max(given.length, STANDARD_STREAMS) },
    (_, i) => given[i] ?? (i < STANDARD_STREAMS ? "pipe" : "ignore"),
  );
}

export function withDescriptors(plan: Plan, descriptors: readonly number[]): Plan {
  if (descriptors.length === 0) return plan;
  const stdio = stdioOf(plan.options);
  for (const fd of descriptors) stdio[fd] = fd;
  return { ...plan, options: { ...plan.options, stdio: stdioOf({ stdio }) } };
}

/** Those of the owner's descriptors that the child gets. */
export function inheritedIn(stdio: readonly unknown[]): number[] {
  return stdio.flatMap((entry, place) => {
    if (entry === "inherit") return place;
    return typeof entry === "number" ? entry : ((entry as { fd?: number }).fd ?? []);
  });
}

function environmentOf(
  { options }: Plan,
  privateDirectory: string,
  { passed, resolvesNames }: Defaults,
): string[] {
  const env = { ...(options["env"] as Record<string, string | undefined>) };
  const defaults = {
    HOME: `${privateDirectory}/home`,
    TMPDIR: `${privateDirectory}/tmp`,
    ...(resolvesNames && { RES_OPTIONS: RESOLVER_OPTIONS }),
  };
  for (const [name, value] of Object.entries(defaults)) if (!passed.has(name)) env[name] = value;
  const temporary = env["TMPDIR"];
  if (temporary)
    for (const [name, suffix] of Object.entries(LIKE_TMPDIR))
      if (!passed.has(name)) env[name] ??= temporary + suffix;
  return Object.entries(env).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value}`,
  );
}

export function commandOf(
  plan: Plan,
  privateDirectory: string,
  defaults: Defaults,
): Pick<LaunchConfig, "file" | "argv" | "env"> {
  const { shell, argv0, cwd } = plan.options;
  const env = environmentOf(plan, privateDirectory, defaults);
  if (!shell) return { file: plan.file, argv: [(argv0 ?? plan.file) as string, ...plan.args], env };
  const name = typeof shell === "string" ? shell : "/bin/sh";
  const file = findProgram(name, cwd as string | undefined)?.entry ?? name;
  return {
    file,
    argv: [(argv0 ?? name) as string, "-c", [plan.file, ...plan.args].join(" ")],
    env,
  };
}
