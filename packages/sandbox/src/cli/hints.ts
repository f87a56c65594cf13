// Words a command's refusals, and the one line of flags that would allow them.
import type { Permission } from "@capward/core";
import { hosts } from "@capward/std";
import type { Observation } from "../serve/context.js";
import { cautionAboutAddress, cautionAboutPath } from "./caution.js";
import { contains, shellPath } from "./paths.js";
import type { Policy } from "./policy.js";
import { shortened } from "./shorten.js";
import { isPrintable, quoted } from "./text.js";
import { canPaste, widened } from "./widen.js";

const MAX_WIDTH = 300;
/** A longer line would not be read before it is pasted. */
const MAX_FLAGS = 12;

const VERBS: Readonly<Record<string, string>> = {
  "fs.read": "read",
  "fs.write": "write",
  "net.connect": "connect",
  "net.listen": "listen",
};

/** One refusal, and what would allow it. With a `reason`, that is not proposed. */
export interface Hint {
  readonly what: string;
  readonly flag?: { readonly verb: string; readonly value: string };
  readonly reason?: string;
}

function isAddress(target: string): boolean {
  if (target.includes("*") || !isPrintable(target)) return false;
  try {
    return target.startsWith("unix:/") || !!hosts(target);
  } catch {
    return false;
  }
}

export function describe({ permission, target, isProbe }: Observation): string {
  const name = permission.startsWith("fs") ? shellPath(target) : quoted(target);
  // A name that was cut would leave its quote open.
  const shown = name.length > MAX_WIDTH ? `${quoted(target.slice(0, MAX_WIDTH / 4))}…` : name;
  const verb = VERBS[permission] ?? "use";
  return `${verb} ${shown}${isProbe ? " (not there)" : ""}`;
}

export function hintFor(seen: Observation, policy: Pick<Policy, "couldAllow">): Hint {
  const { permission, target } = seen;
  const [what, verb] = [describe(seen), VERBS[permission]];
  const isPath = verb === "read" || verb === "write";
  if (!verb || !(isPath || isAddress(target))) return { what, reason: "no flag allows this" };
  if (!policy.couldAllow(permission as Permission, target))
    return { what, reason: "denied, whatever is allowed" };
  const value = isPath ? widened(verb, target) : target;
  const caution = isPath
    ? (cautionAboutPath(verb, value) ?? cautionAboutPath(verb, target))
    : cautionAboutAddress(target);
  const flag = { verb, value };
  if (caution) return { what: describe({ ...seen, target: value }), flag, reason: caution };
  return quoted(value).length > MAX_WIDTH ? { what, flag, reason: "too long" } : { what, flag };
}

export interface Line {
  readonly flags: readonly string[];
  readonly areAll: boolean;
  /** Whether a directory in the line holds this hint's path. */
  covers(hint: Hint): boolean;
}

/** The flags for these hints, joined where one directory holds several. */
export function lineFor(hints: readonly Hint[]): Line {
  const values = (verb: string): string[] => [
    ...new Set(
      hints.flatMap(({ flag, reason }) => (!reason && flag?.verb === verb ? flag.value : [])),
    ),
  ];
  const paths = (verb: "read" | "write"): string[] =>
    shortened(values(verb), (one) => canPaste(one) && !cautionAboutPath(verb, one));
  const writes = paths("write");
  // --write includes reading.
  const reads = paths("read").filter((one) => !writes.some((above) => contains(above, one)));
  const flags = [
    ...reads.map((one) => `--read ${shellPath(one)}`),
    ...writes.map((one) => `--write ${shellPath(one)}`),
    ...["connect", "listen"].flatMap((verb) =>
      values(verb).map((one) => `--${verb} ${quoted(one)}`),
    ),
  ];
  const allowed: Record<string, string[]> = { read: [...reads, ...writes], write: writes };
  return {
    flags: flags.slice(0, MAX_FLAGS),
    areAll: flags.length <= MAX_FLAGS,
    covers: ({ flag }) => !!flag && !!allowed[flag.verb]?.some((one) => contains(one, flag.value)),
  };
}
