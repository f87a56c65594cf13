import type { Access, Use } from "@capward/core";
import { ambientNames, readAmbient } from "./ambient.js";
import { canonical } from "./names.js";

const EVERYTHING: Access = { permission: "env.read", unscoped: true };

export function reading(name: string): Access {
  return { permission: "env.read", target: canonical(name), written: name };
}

/** The wanted variables that are set and may be read, and what to authorize before reading them. */
export function readable(
  use: Use,
  isWanted: (name: string) => boolean = () => true,
): { names: string[]; accesses: Access[] } {
  const wanted = ambientNames().filter(isWanted);
  if (use.allows(EVERYTHING)) return { names: wanted, accesses: [EVERYTHING] };
  const names = wanted.filter((name) => use.allows(reading(name)));
  return { names, accesses: names.map(reading) };
}

export function entriesOf(names: readonly string[]): [string, string][] {
  return names.flatMap((name): [string, string][] => {
    const value = readAmbient(name);
    return value === undefined ? [] : [[name, value]];
  });
}

/** Lets a listing that finds nothing be charged and logged like any other. No variable has this name. */
export const EMPTY_LISTING: Access = {
  permission: "env.read",
  target: "",
  facts: Symbol("an empty listing"),
};
