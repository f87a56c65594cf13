// Works out the scopes under which a grant gives one permission.
import path from "node:path";
import { CapError, type Scope } from "@capward/core";
import { pathScope } from "../fs/path-scope.js";
import { workerScope } from "../fs/worker-files.js";
import { hostScope } from "../net/scopes.js";
import { findProgram } from "../subprocess/find-unchecked.js";
import { isBatchFile, programScope } from "../subprocess/scopes.js";
import type { Targets } from "./document.js";
import { allowedAreas, deniedBy, denyingArea, from, joined, type Exceptions } from "./paths.js";
import { familyOf, PARTS } from "./permissions.js";
import { deniedHosts, deniedPrograms, textTargets, variablePatterns } from "./scopes.js";
import type { Denial } from "./scopes.js";

/** The scopes of one member. Permissions whose parts have the same `key` can share a member. */
export interface Part {
  readonly key: string;
  readonly scopes: readonly Scope[];
}

export interface Question {
  readonly permission: string;
  readonly allowed: Targets;
  /** Those that concern the permission, or one below it. None of them takes all of it. */
  readonly denials: readonly Denial[];
  readonly cwd: string;
  /** Names an allowed entry, for an error. */
  readonly placeOf: (entry: string) => string;
}

/** A scope, with the data that makes it. */
type Made = readonly [data: unknown, scope: Scope];
const made = <T>(make: (data: T) => Scope, data: T): Made => [data, make(data)];

function part(...all: readonly (Made | undefined)[]): Part {
  const present = all.filter((one) => one !== undefined);
  // A name is as the path was written, which two spellings of one path do not share.
  const key = JSON.stringify(
    all.map((one) => one && [one[1].family, one[0]]),
    (name, value: unknown) => (name === "name" ? "" : value),
  );
  return { key: present.length === 0 ? "" : key, scopes: present.map(([, scope]) => scope) };
}

const entriesOf = (denials: readonly Denial[]): string[] =>
  denials.flatMap(({ targets }) => (targets === true ? [] : targets));

function fileParts({ allowed, denials, cwd }: Question): Part[] {
  // "é" has two spellings that look alike, and an editor may not have saved the disk's.
  const entries = [
    ...new Set(
      entriesOf(denials).flatMap((one) => [one, one.normalize("NFC"), one.normalize("NFD")]),
    ),
  ];
  const byVolume = new Map<string, Exceptions>();
  return (allowed === true ? [undefined] : allowedAreas(cwd, allowed)).map((area) => {
    const top = path.parse(area?.root ?? cwd).root || path.parse(cwd).root;
    const denied = byVolume.get(top) ?? joined(entries.map((entry) => deniedBy(cwd, top, entry)));
    byVolume.set(top, denied);
    const denying = denyingArea(top, denied, area);
    return part(area && made(pathScope, area), denying && made(pathScope, denying));
  });
}

/** A bare name denies every program of that name, also one that is installed later. */
function programPatterns(cwd: string, entry: string): string[] {
  const found = findProgram(entry, cwd);
  const named = path.basename(entry) === entry ? `*${path.sep}${entry}` : from(cwd, entry);
  return [path.normalize(named), ...(found ? [found.entry, found.real] : [])];
}

function programParts({ allowed, denials, cwd, placeOf }: Question): Part[] {
  const granted = (allowed === true ? [] : allowed).map((entry) => {
    const program = findProgram(entry, cwd);
    if (program && !isBatchFile(program)) return program;
    const wanted = "an executable file, by its path or by a name on PATH";
    throw CapError.argument(placeOf(entry), wanted, entry);
  });
  const name = `programs(${JSON.stringify(allowed).slice(1, -1)})`;
  const denied = denials.map(({ permission, targets }) => ({
    permission,
    targets: targets === true || targets.flatMap((entry) => programPatterns(cwd, entry)),
  }));
  return [
    part(
      allowed === true ? undefined : made(programScope, { name, granted }),
      denied.length === 0 ? undefined : made(deniedPrograms, denied),
    ),
  ];
}

function customParts({ permission: family, allowed, denials }: Question): Part[] {
  if (allowed === true && denials.length === 0) return [part()];
  // The built-in families have members of their own, which judge their targets rightly.
  const builtIn = family === "*" ? [...PARTS.keys()] : [];
  const others = builtIn.map((permission): Denial => ({ permission, targets: true }));
  return [part(made(textTargets, { family, allowed, denials: [...denials, ...others] }))];
}

export function partsFor(question: Question): Part[] {
  const { permission, allowed } = question;
  const denied = entriesOf(question.denials);
  if (allowed !== true && allowed.length === 0) return [];
  const pair = (allow: (entries: readonly string[]) => Made, deny: () => Made): Part[] => [
    part(allowed === true ? undefined : allow(allowed), denied.length === 0 ? undefined : deny()),
  ];
  switch (familyOf(permission)) {
    case "fs":
      return fileParts(question);
    case "net":
      return pair(
        (entries) => made(hostScope, entries),
        () => made(deniedHosts, denied),
      );
    case "env":
      return pair(
        (patterns) => made(variablePatterns, { patterns, denied: false }),
        () => made(variablePatterns, { patterns: denied, denied: true }),
      );
    case "process":
      if (permission !== "process.thread") return programParts(question);
      return [
        allowed === true ? part() : part(made(workerScope, allowedAreas(question.cwd, allowed))),
      ];
    default:
      return customParts(question);
  }
}
