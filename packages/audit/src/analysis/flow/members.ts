// What a member of an object, or a global, may be.
import { INTERESTING_GLOBALS } from "../../knowledge/index.js";
import { known, Unit, type External, type Value } from "../model.js";
import { ANY, NONE } from "../summary.js";
import type { Walker } from "../walk/walker.js";
import { Ancestors, type Evaluation } from "./ancestors.js";
import type { Budget } from "./budget.js";
import { factsOf, GLOBAL_NAMES, stepOf } from "./builtins.js";

/** Longer paths into an import are cut short, which stands for all that is below. */
const MAX_PATH = 6;
/** How many inherited objects one look-up searches apart. */
const MAX_ANCESTORS = 48;
const FOLLOWED_GLOBALS = new Set([
  ...INTERESTING_GLOBALS,
  "Object",
  "Promise",
  "Reflect",
  "Function",
  "eval",
  "process",
]);

export class Members {
  readonly #e: Evaluation;
  readonly #w: Walker;
  readonly #budget: Budget;
  #ancestors: Ancestors | undefined;
  readonly #opaqueObjects = new Map<Unit, Unit>();
  readonly #globals = new Map<string, readonly Value[]>();

  constructor(e: Evaluation, w: Walker, budget: Budget) {
    this.#e = e;
    this.#w = w;
    this.#budget = budget;
  }

  reset(): void {
    this.#ancestors = undefined;
  }

  of(objects: readonly Value[], key: string): readonly Value[] {
    let found: readonly Value[] = NONE;
    let heirs: Unit[] | undefined;
    for (const object of objects) {
      found = this.#e.union(found, this.#own(object, key));
      if (inherits(object, key)) (heirs ??= []).push(object);
    }
    return heirs ? this.#e.union(found, this.#inherited(objects, heirs, key)) : found;
  }

  /** Visits each ancestor once. Objects that copy from each other have exponentially many paths between them. */
  #inherited(objects: readonly Value[], heirs: Unit[], key: string): readonly Value[] {
    let found: readonly Value[] = NONE;
    let far: Ancestors | undefined;
    const seen = new Set(objects);
    for (const heir of heirs) {
      const bases = this.#e.of(heir.bases);
      this.#budget.spend(1 + (bases.length >> 2));
      for (const base of bases) {
        if (seen.has(base)) continue;
        seen.add(base);
        if (seen.size > objects.length + MAX_ANCESTORS) {
          (far = this.#ancestors ??= new Ancestors(this.#e)).add(base);
          continue;
        }
        found = this.#e.union(found, this.#own(base, key));
        if (inherits(base, key)) heirs.push(base);
      }
    }
    return far ? this.#e.union(found, far.member(key)) : found;
  }

  #own(object: Value, key: string): readonly Value[] {
    return object instanceof Unit ? this.#ofUnit(object, key) : this.#ofExternal(object, key);
  }

  #ofExternal(object: External, key: string): readonly Value[] {
    if (object.from !== "builtin")
      return (key === "prototype" || object.path.length >= MAX_PATH ? object : object.child(key))
        .alone;
    const step = stepOf(object, key);
    if (step === "nowhere") return NONE;
    const next =
      step === "same"
        ? object
        : step === "down"
          ? object.child(key)
          : this.#w.root("builtin", step.root);
    return factsOf(next).matters ? next.alone : NONE;
  }

  #ofUnit(unit: Unit, key: string): readonly Value[] {
    const { members, kind } = unit;
    if (unit === this.#w.module && key === "require") return this.global("require");
    if (unit === this.#w.module && key === "env" && this.#w.isModule)
      return this.#w.root("builtin", "import.meta").child("env").alone;
    if (kind !== "object" && kind !== "opaqueObject") {
      if (key === "prototype") return unit.alone;
      if (key === "constructor" && kind === "function" && !members && unit.wraps === NONE)
        return this.global("Function");
    }
    const own = members?.get(key);
    if (kind === "opaqueObject" && !own) return key === "length" ? NONE : unit.alone;
    if (key === ANY)
      return members || unit.bases || unit.wraps !== NONE ? this.#bagOf(unit).alone : NONE;

    const found = this.#e.of(own ?? members?.get(ANY));
    return own && unit.hasGetters
      ? this.#e.union(found, this.#e.of(members?.get(`get ${key}`)))
      : found;
  }

  /** Any one member of a unit. */
  #bagOf(unit: Unit): Unit {
    const opaqueObject = this.#opaqueObjects.get(unit) ?? new Unit("opaqueObject", undefined);
    if (!opaqueObject.members) opaqueObject.add(ANY, known(unit, 0));
    this.#opaqueObjects.set(unit, opaqueObject);
    return opaqueObject;
  }

  global(name: string): readonly Value[] {
    let values = this.#globals.get(name);
    if (!values) this.#globals.set(name, (values = this.#findGlobal(name)));
    return values;
  }

  #findGlobal(name: string): readonly Value[] {
    const w = this.#w;
    if (name === "require" || name === "__non_webpack_require__")
      return [w.root("builtin", "require")];
    if (name === "module") return [w.module];
    if (name === "exports") return [w.exports];
    if (GLOBAL_NAMES.has(name)) return [w.root("builtin", "globalThis")];
    return FOLLOWED_GLOBALS.has(name)
      ? this.#ofExternal(w.root("builtin", "globalThis"), name)
      : NONE;
  }
}

/** Whether a look-up goes on from this object to its bases. */
function inherits(value: Value, key: string): value is Unit {
  if (!(value instanceof Unit) || !value.bases || key === ANY) return false;
  if (value.kind === "object") return true;
  const isOwn = value.members?.has(key) === true;
  if (value.kind === "opaqueObject") return isOwn;
  return key !== "prototype" && !(isOwn && value.kind === "class");
}
