// Follows a reference from one file into others.
import { factsOf, stepOf } from "../analysis/flow/builtins.js";
import { EVERYDAY } from "../analysis/loose.js";
import {
  ANY,
  CALLED,
  NONE,
  type Outside,
  type Ref,
  type UnitKind,
  type UnitSummary,
} from "../analysis/summary.js";
import type { Api } from "../knowledge/index.js";
import type { CustomApi } from "../types.js";
import { importKey, type Deferred, type Module } from "./modules.js";

export interface LinkedUnit {
  readonly is: "unit";
  readonly id: number;
  readonly module: Module;
  readonly kind: UnitKind;
  /** What its members have been found to be. */
  found: Map<string, readonly Target[]> | undefined;
  held: Held | undefined;
}

/** Kept for the units that something looks into. */
interface Held extends Pick<UnitSummary, "bases" | "returns" | "escapes"> {
  readonly members: ReadonlyMap<string, readonly Ref[]>;
}

export const indexOf = ({ id, module }: LinkedUnit): number => id - module.firstUnit;
export const summaryOf = (unit: LinkedUnit): UnitSummary =>
  unit.module.summary?.units[indexOf(unit)] as UnitSummary;
export const nameOf = (unit: LinkedUnit): string | undefined => summaryOf(unit).name;
/** `ref` is negative. */
export const outsideAt = ({ summary }: Module, ref: Ref): Outside =>
  summary?.outside[~ref] as Outside;

function heldBy(unit: LinkedUnit): Held {
  const { members, bases, returns, escapes } = summaryOf(unit);
  return { members: new Map(members), bases, returns, escapes };
}

/** Something of a dependency that could not be told exactly. */
export interface Unresolved {
  readonly is: "unresolved";
  readonly module: Module;
  /** The last member that was taken. */
  readonly name: string | undefined;
  /** The file's exports are not all known, so it could be anything that the file handed on. */
  readonly isUnlisted: boolean;
  /** It came out of a call, and so is mostly data. */
  readonly isResult: boolean;
}

export type Target =
  | Unresolved
  | LinkedUnit
  /** Some member of a unit, which could not be told from the others. */
  | { readonly is: "part"; readonly of: LinkedUnit }
  | { readonly is: "builtin"; readonly builtin: Pick<Outside, "root" | "path"> }
  | { readonly is: "custom"; readonly api: Api };

/** Stands for a file's exports, as if they were a member of its top level. */
const EXPORTS = "(exports)";
const MAX_TARGETS = 200;
const MAX_UNRESOLVED = 8;
const MAX_DEPTH = 300;
/** Looking many names up through many bases is quadratic. Past this, a name may be any member. */
const LOOKS = { atLeast: 250_000, forEachUnit: 20 };
/** Members that every object or function has. */
const INHERITED =
  /^(length|name|then|constructor|toString|toJSON|valueOf|hasOwnProperty|__esModule)$/;

export class Linker {
  readonly units: LinkedUnit[] = [];
  readonly modules: readonly Module[];
  /** Whether a dependency's export that is not found gives an `Unresolved`. */
  readonly guesses: boolean;
  /** Deferred imports that were needed. While there are any, what the linker says is partial. */
  readonly wanted = new Set<Deferred>();
  readonly #custom: readonly CustomApi[];
  readonly #parts = new Map<LinkedUnit, readonly Target[]>();
  #depth = 0;
  #looksLeft = LOOKS.atLeast;

  constructor(modules: readonly Module[], custom: readonly CustomApi[], guesses: boolean) {
    this.modules = modules;
    this.guesses = guesses;
    this.#custom = custom;
    for (const module of modules) {
      module.firstUnit = this.units.length;
      for (const { kind } of module.summary?.units ?? NONE) {
        const id = this.units.length;
        this.#looksLeft += LOOKS.forEachUnit;
        this.units.push({ is: "unit", id, module, kind, found: undefined, held: undefined });
      }
    }
  }

  unit(module: Module, index: number): LinkedUnit {
    return this.units[module.firstUnit + index] as LinkedUnit;
  }

  resolve(module: Module, ref: Ref): readonly Target[] {
    if (ref >= 0) return [this.unit(module, ref)];
    const outside = outsideAt(module, ref);
    return outside.from === "builtin"
      ? [{ is: "builtin", builtin: outside }]
      : this.#follow(module, outside);
  }

  imported(module: Module, ref: Outside): Module | "missing" | undefined {
    const key = importKey(ref);
    const deferred = module.deferred?.get(key);
    if (deferred) this.wanted.add(deferred);
    return module.imports?.get(key);
  }

  #follow(module: Module, ref: Outside): readonly Target[] {
    const imported = this.imported(module, ref);
    let targets = typeof imported === "object" ? this.#exportsOf(imported) : NONE;
    const isUnlisted = targets.length === 0;
    for (const key of ref.path) {
      targets =
        targets.length === 1
          ? this.#member(targets[0] as Target, key)
          : distinct(targets.flatMap((target) => this.#member(target, key)));
    }
    if (this.guesses && typeof imported === "object" && mayBeUnresolved(imported, targets)) {
      const start = {
        module: imported,
        isUnlisted: isUnlisted || targets.some(({ is }) => is === "part"),
      };
      const unresolved: Unresolved = {
        is: "unresolved",
        ...start,
        name: undefined,
        isResult: false,
      };
      targets = [...targets, ref.path.reduce(memberOfUnresolved, unresolved)];
    }
    return this.#custom.length > 0
      ? [...targets, ...this.#customFor(ref, module.summary?.isCoarse === true)]
      : targets;
  }

  #customFor({ root, path }: Outside, mayBeAny: boolean): Target[] {
    const members = path
      .filter((key, i) => key !== CALLED && (i > 0 || key !== "default"))
      .join(".");
    return this.#custom
      .filter(
        ({ module, member }) =>
          module === root &&
          (mayBeAny || member === undefined || `${members}.`.startsWith(`${member}.`)),
      )
      .map(({ member, permission, risk }) => ({
        is: "custom",
        api: {
          name: [root, member ?? members].filter(Boolean).join("."),
          permission,
          risk,
          description: "",
        },
      }));
  }

  /** The same object each time, or every path to the unit would add a target of its own. */
  #partOf(unit: LinkedUnit): readonly Target[] {
    const part = this.#parts.get(unit) ?? [{ is: "part", of: unit }];
    this.#parts.set(unit, part);
    return part;
  }

  /** Remembers a result. A reference that comes round to itself adds nothing. */
  #once(unit: LinkedUnit, key: string): readonly Target[] {
    const known = (unit.found ??= new Map<string, readonly Target[]>());
    let targets = known.get(key);
    if (targets) return targets;
    if (this.#depth >= MAX_DEPTH) return this.#partOf(unit);
    known.set(key, NONE);
    const { module } = unit;
    this.#depth++;
    targets =
      key === EXPORTS ? this.#all(module, module.summary?.exports) : this.#ofUnit(unit, key);
    this.#depth--;
    if (!targets || (key !== EXPORTS && targets.length > MAX_TARGETS)) targets = this.#partOf(unit);
    known.set(key, targets);
    return targets;
  }

  #all(module: Module, refs: readonly Ref[] = NONE): readonly Target[] {
    if (refs.length < 2) return refs[0] === undefined ? NONE : this.resolve(module, refs[0]);
    return distinct(refs.flatMap((ref) => this.resolve(module, ref)));
  }

  #exportsOf(module: Module): readonly Target[] {
    return module.summary ? this.#once(this.unit(module, 0), EXPORTS) : NONE;
  }

  #member(target: Target, key: string): readonly Target[] {
    if (target.is === "unit") return this.#once(target, key);
    if (target.is === "unresolved") return [memberOfUnresolved(target, key)];
    if (target.is !== "builtin") return INHERITED.test(key) ? [] : [target];
    const { builtin } = target;
    const step = key === CALLED ? "nowhere" : stepOf(builtin, key);
    if (step === "nowhere" || step === "same") return step === "same" ? [target] : [];
    const next =
      step === "down"
        ? { root: builtin.root, path: [...builtin.path, key] }
        : { root: step.root, path: [] };
    return factsOf(next).matters ? [{ is: "builtin", builtin: next }] : [];
  }

  /** `undefined` if it could be any part of the unit. */
  #ofUnit(unit: LinkedUnit, key: string): readonly Target[] | undefined {
    const { module, kind } = unit;
    if (kind === "opaqueObject" || key === ANY) return undefined;
    const { members, bases, returns, escapes } = (unit.held ??= heldBy(unit));
    if (key === CALLED) {
      const isConstructor =
        kind === "class" || (kind === "function" && members.size + bases.length > 0);
      return [...this.#all(module, returns), ...(isConstructor ? [unit] : [])];
    }
    const own = members.get(key);
    if (own) return this.#all(module, [...own, ...(members.get(`get ${key}`) ?? [])]);
    // A default import of a CommonJS module is the module.
    if (key === "default") return [unit];
    this.#looksLeft -= bases.length;
    if (this.#looksLeft < 0 && bases.length > 0) return undefined;
    const inherited = this.#all(module, bases).flatMap((base) =>
      base.is === "builtin" && !mayInherit(kind, base, key) ? [] : this.#member(base, key),
    );
    const found = distinct([...this.#all(module, members.get(ANY)), ...inherited]);
    return escapes && found.every(({ is }) => is === "unresolved") && !INHERITED.test(key)
      ? undefined
      : found;
  }
}

function mayBeUnresolved(
  { source, summary, isStandIn }: Module,
  targets: readonly Target[],
): boolean {
  if (source.owner.isProject || !summary || isStandIn) return false;
  return targets.every(({ is }) => is === "part" || is === "unresolved");
}

function memberOfUnresolved(unresolved: Unresolved, key: string): Unresolved {
  if (key === "default") return unresolved;
  if (key === CALLED) return { ...unresolved, name: undefined, isUnlisted: false, isResult: true };
  const isTelling = key !== ANY && !(unresolved.isResult && EVERYDAY.has(key));
  return { ...unresolved, name: isTelling ? key : undefined };
}

/** A method that a class gets from a built-in class is not a call of that class. */
function mayInherit(
  kind: UnitKind,
  base: Extract<Target, { is: "builtin" }>,
  key: string,
): boolean {
  return (
    kind === "object" && factsOf(base.builtin).match.kind !== "function" && !INHERITED.test(key)
  );
}

function distinct(targets: readonly Target[]): readonly Target[] {
  if (targets.length < 2) return targets;
  // An index of hundreds of files loses a name in each, and each would be matched in the same way.
  let unresolved = 0;
  return [...new Set(targets)].filter(
    ({ is }) => is !== "unresolved" || ++unresolved <= MAX_UNRESOLVED,
  );
}
