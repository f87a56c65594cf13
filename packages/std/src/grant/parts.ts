// Works out the scopes under which a grant gives one permission.
import { CapError, type Scope } from "@capward/core";
import { pathScope } from "../fs/path-scope.js";
import { workerScope } from "../fs/worker-files.js";
import { everyAddressLike } from "../net/hosts/pattern.js";
import { hostScope } from "../net/scopes.js";
import { socketScope } from "../net/unix.js";
import { findProgram } from "../subprocess/find-unchecked.js";
import { isBatchFile, programScope } from "../subprocess/scopes.js";
import type { Targets } from "./document.js";
import type { FileDenials } from "./file-denials.js";
import { allowedAreas } from "./paths.js";
import { familyOf, PARTS } from "./permissions.js";
import { deniedFiles, mayNameWorker } from "./programs.js";
import {
  deniedHosts,
  deniedPrograms,
  deniedWorkers,
  textTargets,
  variablePatterns,
} from "./scopes.js";
import type { Denial } from "./scopes.js";
import { isHostEntry, socketsLeft } from "./sockets.js";

/** The scopes of one member. Permissions whose parts have the same `key` can share a member. */
export interface Part {
  readonly key: string;
  readonly scopes: readonly Scope[];
}

export interface Question {
  readonly permission: string;
  readonly allowed: Targets;
  /** The allowed entries, even if `true` under another key makes `allowed` all. */
  readonly listed: readonly string[];
  /** Those that concern the permission, or one below it. None of them takes all of it. */
  readonly denials: readonly Denial[];
  readonly cwd: string;
  readonly fileDenials: FileDenials;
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

function fileParts({ allowed, denials, cwd, fileDenials }: Question): Part[] {
  const areas = allowed === true ? [undefined] : allowedAreas(cwd, allowed);
  const denying = fileDenials.over(areas, {
    except: entriesOf(denials.filter(({ hides }) => hides !== true)),
    hide: entriesOf(denials.filter(({ hides }) => hides === true)),
  });
  return areas.map((area, at) => {
    const denied = denying[at];
    return part(area && made(pathScope, area), denied && [denied.id, denied.scope]);
  });
}

/** To listen on every address is to listen on each that is denied for listening. */
function hostsOf(denials: readonly Denial[]): string[] {
  const own = entriesOf(denials.filter(({ permission }) => permission === "net.listen"));
  const wide = own.filter(isHostEntry).flatMap((one) => everyAddressLike(one) ?? []);
  return [...new Set([...entriesOf(denials).filter(isHostEntry), ...wide])];
}

/** Sockets have a member of their own, since a scope for hosts refuses them all. */
function netParts({ allowed, listed, denials, cwd }: Question): Part[] {
  const sockets = socketsLeft(cwd, listed, entriesOf(denials));
  const named = sockets ? [part(made(socketScope, sockets))] : [];
  const hosts = allowed === true ? undefined : allowed.filter(isHostEntry);
  if (hosts?.length === 0) return named;
  const denied = denials.length === 0 ? undefined : made(deniedHosts, hostsOf(denials));
  return [part(hosts && made(hostScope, hosts), denied), ...named];
}

function workerParts({ allowed, denials, cwd }: Question): Part[] {
  const entries = entriesOf(denials);
  const isJudged = entries.some((entry) => allowed !== true || mayNameWorker(cwd, entry));
  const denied = isJudged ? entries.flatMap((entry) => deniedFiles(cwd, entry)) : undefined;
  return [
    part(
      allowed === true ? undefined : made(workerScope, allowedAreas(cwd, allowed)),
      denied && made(deniedWorkers, denied),
    ),
  ];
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
    targets: targets === true || targets.flatMap((entry) => deniedFiles(cwd, entry)),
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
  // No other permission can share this scope, so its lists need not go into the key.
  return [part([family, textTargets({ family, allowed, denials: [...denials, ...others] })])];
}

export function partsFor(question: Question): Part[] {
  const { permission, allowed, denials } = question;
  if (allowed !== true && allowed.length === 0) return [];
  const pair = (allow: (entries: readonly string[]) => Made, deny: () => Made): Part[] => [
    part(allowed === true ? undefined : allow(allowed), denials.length === 0 ? undefined : deny()),
  ];
  switch (familyOf(permission)) {
    case "fs":
      return fileParts(question);
    case "net":
      return netParts(question);
    case "env":
      return pair(
        (patterns) => made(variablePatterns, { patterns, denied: false }),
        () => made(variablePatterns, { patterns: entriesOf(denials), denied: true }),
      );
    case "process":
      return permission === "process.thread" ? workerParts(question) : programParts(question);
    default:
      return customParts(question);
  }
}
