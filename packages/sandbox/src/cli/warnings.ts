// What the command says of a grant that is well formed, and is likely to be a mistake.
import { existsSync } from "node:fs";
import path from "node:path";
import { builtInLike, doubtsAbout, isBuiltIn, shown } from "@capward/std/internal";
import type { CheckedGrant, GrantPlace } from "@capward/std/internal";
import { contains } from "./paths.js";

/** A grant, and how to tell the user where a part of it was written. */
export interface PlacedGrant {
  readonly grant: CheckedGrant;
  readonly place: GrantPlace;
}

const appliesToCommands = (key: string): boolean => key === "*" || isBuiltIn(key);

function pathsOf({ allow }: CheckedGrant, key: string): readonly string[] {
  const targets = allow[key];
  return typeof targets === "object" ? targets : [];
}

function customKeys({ grant, place }: PlacedGrant): string[] {
  return (["allow", "deny"] as const).flatMap((side) =>
    Object.keys(grant[side])
      .filter((key) => !appliesToCommands(key))
      .map((key) => {
        const meant = builtInLike(key);
        const advice = meant ? ` Did you mean "${meant}"?` : "";
        return `${place(side, key)} has no effect: a command has only fs, net, env and process.${advice}`;
      }),
  );
}

/** A path that the command may write need not exist yet. */
function missingPaths({ grant, place }: PlacedGrant, writable: readonly string[]): string[] {
  return pathsOf(grant, "fs.read").flatMap((entry, at) =>
    existsSync(entry) || writable.some((one) => contains(one, path.resolve(entry)))
      ? []
      : [`${place("allow", "fs.read", at)}: ${shown(entry)} does not exist.`],
  );
}

function ineffectiveDenies({ grant, place }: PlacedGrant): string[] {
  const deny = Object.fromEntries(
    Object.entries(grant.deny).filter(([key]) => appliesToCommands(key)),
  );
  return doubtsAbout({ ...grant, deny }, { cwd: process.cwd(), held: [], place });
}

export function warningsAbout(all: readonly PlacedGrant[]): string[] {
  const writable = all
    .flatMap(({ grant }) => [...pathsOf(grant, "fs"), ...pathsOf(grant, "fs.write")])
    .map((entry) => path.resolve(entry));
  return [
    ...all.flatMap(ineffectiveDenies),
    ...all.flatMap(customKeys),
    ...all.flatMap((one) => missingPaths(one, writable)),
  ];
}
