// Puts a child's file accesses to its capability, in the very terms that `std` uses.
import type { Access } from "@capward/core";
import { at, type Needs, type Place, type Reach } from "@capward/std/internal";
import { EACCES, ENOENT } from "../kernel/constants.js";
import { fail } from "../kernel/syscall-unchecked.js";
import { isAmong } from "../policy/system-paths.js";
import type { Context, Observation } from "../serve/context.js";
import { missedInHome } from "./home.js";
import { processOf, type Found } from "./resolve.js";

/** The owner may be root, so it opens no other file of the system's own in /proc for a child. */
const HARMLESS_IN_PROC =
  /^\/proc(\/(cpuinfo|meminfo|stat|loadavg|uptime|version|filesystems|sys\/.*))?$/;

export function isPrivate({ privateDirectory }: Context, real: string): boolean {
  return real.startsWith(`${privateDirectory}/`);
}

export const isInProc = (real: string): boolean => real === "/proc" || real.startsWith("/proc/");

/** Pipes and anonymous memory: the child has these only if it made them or was handed them. */
export function isAnonymous({ pathless }: Found): boolean {
  return pathless !== undefined && /^([^/]|\/memfd:)/.test(pathless.text);
}

export function placeOf({ written, real, turns }: Found): Omit<Place, "via"> {
  // A refusal names the real path: a relative one would mean little to whoever reads the log.
  return {
    written: written.startsWith("/") ? written : real,
    real,
    failure: undefined,
    trace: { turns: () => turns },
  };
}

/** What the capability must allow. The child's private files are no concern of it. */
export function accessesAt(context: Context, found: Found, needs: Needs, reach?: Reach): Access[] {
  if (isPrivate(context, found.real) || isAnonymous(found)) return [];
  return isInProc(found.real) ? fail(EACCES) : at(placeOf(found), needs, reach);
}

/** Whether the system's list lets any child open this. */
export function isSystemPath(context: Context, { real }: Found, needs: Needs): boolean {
  const { readable, writable } = context.systemPaths;
  if (!isInProc(real))
    return needs.every((need) => isAmong(need === "fs.read" ? readable : writable, real));
  if (needs.includes("fs.write" as never)) return false;
  const pid = processOf(real);
  return pid === undefined
    ? HARMLESS_IN_PROC.test(real)
    : context.isMember(pid) && !real.endsWith("/mem");
}

function tell(
  { use, observe }: Context,
  accesses: readonly Access[],
  allowed: boolean,
  state: Pick<Observation, "exists" | "isProbe">,
): void {
  if (!observe) return;
  for (const access of accesses)
    if (allowed || !use.allows(access))
      observe({ permission: access.permission, target: access.target ?? "", allowed, ...state });
}

/** Allows all the accesses, or throws the refusal. Either way the capability's logs hear of it. */
export function authorize(context: Context, accesses: readonly Access[], exists = true): void {
  if (accesses.length === 0) return;
  try {
    context.use.authorize(...(accesses as [Access]));
  } catch (error) {
    tell(context, accesses, false, { exists });
    throw error;
  }
  tell(context, accesses, true, { exists });
}

/**
 * Fails a call on what is not there, without a refusal. Landlock does the same, and programs that
 * look for their settings in many places rely on it.
 */
export function missing(context: Context, found: Found, needs: Needs): never {
  missedInHome(context, found.real);
  if (context.observe && !isInProc(found.real) && !isSystemPath(context, found, needs)) {
    const accesses = accessesAt(context, found, needs);
    tell(
      context,
      accesses,
      accesses.every((access) => context.use.allows(access)),
      { exists: false, isProbe: true },
    );
  }
  return fail(ENOENT);
}
