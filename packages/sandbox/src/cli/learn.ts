import path from "node:path";
import type { Grant } from "@capward/std";
import { fewOf } from "@capward/std/internal";
import type { Observation } from "../serve/context.js";
import { holdsSecrets, isSystemSoftware } from "./caution.js";
import { contains, holdsHome, isBroad, nameable, statsOf, written } from "./paths.js";
import { interpretersOf } from "./programs.js";
import { outermost, shortened } from "./shorten.js";
import { quoted } from "./text.js";

/** These have another number in each run, and a command needs no grant for its own. */
const PER_RUN = /^\/(proc\/\d+|dev\/pts|dev\/ptmx)(\/|$)/;
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1?\]|0\.0\.0\.0):(\d+)$/;
const FIRST_RANDOM_PORT = 32_768;

function kindOf(target: string): "directory" | "file" | undefined {
  const stats = statsOf(target);
  return stats && (stats.isDirectory() ? "directory" : "file");
}

function isExecutable(target: string): boolean {
  const stats = statsOf(target);
  return !!stats?.isFile() && (stats.mode & 0o111) !== 0;
}

const isOthersBytecode = (target: string): boolean =>
  /\/__pycache__(\/|$)/.test(target) && !contains(process.cwd(), target);

function notesAbout(granted: string[], system: string[], refused: string[]): string[] {
  const broad = granted.filter((one) => kindOf(one) === "directory" && isBroad(one));
  const each = (list: string[], note: (name: string) => string): readonly string[] =>
    fewOf(list.map((one) => note(quoted(one))));
  return [
    ...each(
      broad,
      (one) => `the grant has all of ${one}, which the command listed or made files in.`,
    ),
    ...each(granted.filter(holdsSecrets), (one) => `the grant has ${one}, which may hold secrets.`),
    ...each(
      system,
      (one) => `the command wrote ${one}. The grant leaves out writing to the system.`,
    ),
    ...each(refused, (one) => `the command was refused ${one}, even while learning.`),
  ];
}

/** Collects what a command uses, and words it as a grant. */
export class GrantRecorder {
  readonly #used = new Map<string, Set<string>>();
  /** Written when they did not exist. */
  readonly #made = new Set<string>();
  /** What no grant allows, such as UDP. */
  readonly #refused = new Set<string>();
  #programs: string[] | undefined;

  record({ permission, target, allowed, exists, isProbe }: Observation): void {
    // A missing file is missing under any grant.
    if (isProbe || PER_RUN.test(target)) return;
    if (!allowed) return void this.#refused.add(target);
    if (exists === false) this.#made.add(target);
    this.#used.set(permission, (this.#used.get(permission) ?? new Set<string>()).add(target));
  }

  #targets(permission: string): string[] {
    return [...(this.#used.get(permission) ?? [])].sort();
  }

  /** The highest of the path and its directories that came or went during the run. */
  #changed(target: string): string | undefined {
    const parent = path.dirname(target);
    const above = parent === target ? undefined : this.#changed(parent);
    return above ?? (this.#made.has(target) || !kindOf(target) ? target : undefined);
  }

  #toWrite(target: string): string {
    const changed = this.#changed(target);
    if (!changed) return target;
    const parent = path.dirname(changed);
    const kind = kindOf(changed);
    const wasTemporary = this.#made.has(changed) && !kind;
    if (holdsHome(parent) || (isBroad(parent) && !wasTemporary)) return changed;
    // A name with digits or capitals may be random.
    const willRecur = kind === "directory" && !/[\dA-Z]/.test(path.basename(changed));
    return willRecur && !this.#mayHaveRunFrom(changed) ? changed : parent;
  }

  /** The kernel starts programs only from directories that existed when the command began. */
  #mayHaveRunFrom(directory: string): boolean {
    return this.#executables().some((program) => contains(directory, program));
  }

  #executables(): string[] {
    return (this.#programs ??= this.#targets("fs.read").filter(isExecutable));
  }

  #toRead(target: string): string {
    const parent = path.dirname(target);
    // Tomorrow the project will have other files beside this one.
    const isOwn = contains(process.cwd(), parent) && !isBroad(parent);
    return isOwn && kindOf(target) !== "directory" ? parent : target;
  }

  /** A port that the system chose will be another one next time. */
  #endpoints(permission: string): string[] {
    const choosesPorts = this.#targets("net.listen").some((one) => one.endsWith(":0"));
    const endpoints = this.#targets(permission).map((target) => {
      const [, host, port] = LOOPBACK.exec(target) ?? [];
      return host && choosesPorts && Number(port) >= FIRST_RANDOM_PORT ? host : target;
    });
    return [...new Set(endpoints)];
  }

  /** The grant, and what a reader should look at twice. */
  grant(variables: readonly string[]): { grant: Grant; notes: string[] } {
    // As root, Python saves compiled modules beside the system's own. It does without.
    const changed = this.#targets("fs.write").filter((one) => !isOthersBytecode(one));
    const system = outermost(changed.filter(isSystemSoftware));
    const writes = shortened(
      changed
        .filter((one) => !isSystemSoftware(one))
        .map((one) => this.#toWrite(one))
        .map(nameable),
    );
    const isWritten = (target: string): boolean => writes.some((one) => contains(one, target));
    // The kernel opens a script's interpreter itself, so that is not seen.
    const interpreters = this.#executables().flatMap(interpretersOf);
    const read = [...this.#targets("fs.read"), ...interpreters].filter((one) => !isWritten(one));
    // A rename or a link also needs to read, which is not seen as a read.
    const reads = outermost([
      ...shortened(read.map((one) => nameable(this.#toRead(one)))),
      ...writes,
    ]);
    const lists = Object.entries({
      "fs.read": reads.map(written),
      "fs.write": writes.map(written),
      "net.connect": this.#endpoints("net.connect"),
      "net.listen": this.#endpoints("net.listen"),
      "env.read": [...new Set(variables)],
    });
    return {
      grant: { version: 1, allow: Object.fromEntries(lists.filter(([, list]) => list.length > 0)) },
      notes: notesAbout(reads, system, [...this.#refused]),
    };
  }
}
