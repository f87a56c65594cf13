// The far ends of long chains of spreads and prototypes, merged into one object. Searching a chain
// of n objects for each of n keys would cost n². Here each object is taken in once.
import { Unit, type Binding, type Value } from "../model.js";
import { ANY, NONE } from "../summary.js";

/** What is needed of the evaluator. */
export interface Evaluation {
  of(binding: Binding | undefined): readonly Value[];
  isFinal(binding: Binding): boolean;
  union(a: readonly Value[], b: readonly Value[]): readonly Value[];
  members(objects: readonly Value[], key: string): readonly Value[];
}

interface Merged {
  /** Those whose values are not yet final. */
  waiting: Binding[];
  values: readonly Value[];
}

export class Ancestors {
  readonly #e: Evaluation;
  readonly #units = new Set<Unit>();
  readonly #members = new Map<string, Merged>();
  #bases: Binding[] = [];
  /** Bases that have no list of members: modules and opaque objects. */
  #opaque: readonly Value[] = NONE;

  constructor(e: Evaluation) {
    this.#e = e;
  }

  add(value: Value): void {
    if (!(value instanceof Unit) || value.kind === "opaqueObject") {
      this.#opaque = this.#e.union(this.#opaque, value.alone);
      return;
    }
    if (this.#units.has(value)) return;
    this.#units.add(value);
    if (value.bases) this.#bases.push(value.bases);
    for (const [key, binding] of value.members ?? []) {
      const merged = this.#members.get(key);
      if (merged) merged.waiting.push(binding);
      else this.#members.set(key, { waiting: [binding], values: NONE });
    }
  }

  /** What any of them, or anything that they inherit from, has under this key. */
  member(key: string): readonly Value[] {
    const e = this.#e;
    // The list grows while it is walked. An evaluation that comes back here walks it too.
    const bases = this.#bases;
    const walked = new Set<Binding>();
    for (const binding of bases) {
      for (const base of e.of(binding)) this.add(base);
      if (e.isFinal(binding)) walked.add(binding);
    }
    this.#bases = this.#bases.filter((binding) => !walked.has(binding));
    let found = e.members(this.#opaque, key);
    for (const each of [key, `get ${key}`, ANY]) found = e.union(found, this.#own(each));
    return found;
  }

  #own(key: string): readonly Value[] {
    const e = this.#e;
    const merged = this.#members.get(key);
    if (!merged) return NONE;
    const walked = new Set<Binding>();
    for (const binding of merged.waiting) {
      const values = e.of(binding);
      merged.values = e.union(merged.values, values);
      if (e.isFinal(binding)) walked.add(binding);
    }
    merged.waiting = merged.waiting.filter((binding) => !walked.has(binding));
    return merged.values;
  }
}
