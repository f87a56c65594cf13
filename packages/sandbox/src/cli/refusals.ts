import type { Permission } from "@capward/core";
import { hosts } from "@capward/std";
import type { Observation } from "../serve/context.js";
import { nameable, written } from "./paths.js";
import type { Policy } from "./policy.js";
import { quoted } from "./text.js";

/** The command decides how much is refused, so both memory and output are bounded. */
const KEPT = 1000;
const SHOWN = 12;
const SHOWN_PROBES = 3;
const MAX_WIDTH = 300;

const VERBS: Readonly<Record<string, string>> = {
  "fs.read": "read",
  "fs.write": "write",
  "net.connect": "connect",
  "net.listen": "listen",
};

function isHostPattern(target: string): boolean {
  try {
    return !target.includes("*") && !!hosts(target);
  } catch {
    return false;
  }
}

function lineFor({ permission, target, isProbe }: Observation, policy: Policy): [string, string] {
  const verb = VERBS[permission] ?? permission;
  const isPath = permission.startsWith("fs");
  const shown = quoted(isPath ? written(target) : target);
  const cut = shown.length > MAX_WIDTH ? `${shown.slice(0, MAX_WIDTH)}…` : shown;
  const what = `${verb} ${cut}${isProbe ? " (not there)" : ""}`;
  const canName = isPath ? nameable(target) !== "/" || target === "/" : isHostPattern(target);
  if (!canName || shown !== cut) return [what, "(no flag allows this)"];
  if (!policy.couldAllow(permission as Permission, target))
    return [what, "(denied, whatever is allowed)"];
  return [what, `--${verb} ${quoted(isPath ? written(nameable(target)) : target)}`];
}

/** Collects what was refused, to explain a failure. */
export class Refusals {
  readonly #real = new Map<string, Observation>();
  /** Programs look for many files that they do not need. */
  readonly #probes = new Map<string, Observation>();

  readonly program: string;

  constructor(program: string) {
    this.program = program;
  }

  record(seen: Observation): void {
    if (seen.allowed) return;
    const list = seen.isProbe ? this.#probes : this.#real;
    const key = `${seen.permission} ${seen.target}`;
    // A failure's cause is most often among the last, so those stay.
    list.delete(key);
    list.set(key, seen);
    if (list.size > KEPT) list.delete(list.keys().next().value as string);
  }

  lines(policy: Policy, code: number): string[] {
    if (code === 0) return [];
    // --write includes reading.
    const isImplied = ({ permission, target }: Observation): boolean =>
      permission === "fs.read" &&
      this.#real.has(`fs.write ${target}`) &&
      policy.couldAllow("fs.write", target);
    const [real = [], probes = []] = [this.#real, this.#probes].map((list) =>
      [...list.values()].filter((one) => !isImplied(one)),
    );
    const shown = [...real.slice(-SHOWN), ...probes.slice(-SHOWN_PROBES)].slice(0, SHOWN);
    if (shown.length === 0) return [];
    const rows = shown.map((one) => lineFor(one, policy));
    const width = Math.min(48, Math.max(...rows.map(([what]) => what.length)));
    const more = real.length + probes.length - shown.length;
    const atLeast = Math.max(this.#real.size, this.#probes.size) === KEPT ? "at least " : "";
    return [
      "capward run: the command failed. It was refused the following, which a flag may allow:",
      ...rows.map(([what, flag]) => `  ${what.padEnd(width)}  ${flag}`),
      ...(more > 0
        ? [
            `  and ${atLeast}${more} more. If you trust the command, --learn finds all that it needs.`,
          ]
        : []),
    ];
  }
}
