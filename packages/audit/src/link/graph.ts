// Who can run what. Each unit is two nodes: its own code, and all that it holds.
import {
  NONE,
  type How,
  type Note,
  type Outside,
  type Ref,
  type Use,
} from "../analysis/summary.js";
import { apisOf } from "../analysis/verdict.js";
import type { Api } from "../knowledge/index.js";
import { rank } from "../policy/risk.js";
import { Callers } from "./callers.js";
import {
  nameOf,
  outsideAt,
  summaryOf,
  type LinkedUnit,
  type Linker,
  type Target,
} from "./linker.js";
import { importKey } from "./modules.js";

export type Effect = Pick<Api, "name" | "permission" | "risk">;

const runs = (unit: LinkedUnit): number => unit.id * 2;
const holds = (unit: LinkedUnit): number => unit.id * 2 + 1;

/** One use, with the APIs that it is and the nodes that it leads to. */
export interface Step {
  readonly unit: LinkedUnit;
  readonly use: Use | Note;
  readonly effects: readonly Effect[];
  readonly leadsTo: readonly number[];
}

function effectsOf(target: Target, how: How, flag?: Use["flag"]): readonly Effect[] {
  if (target.is === "builtin") return apisOf(target.builtin, how, flag);
  return target.is === "custom" && how !== "read" && how !== "write" ? [target.api] : NONE;
}

/** -1 if using the target in this way runs nothing. */
function nodeOf(target: Target, how: How): number {
  if (how !== "call" && how !== "mention") return -1;
  if (target.is !== "unit") return target.is === "part" ? holds(target.of) : -1;
  return how === "call" && target.kind !== "bag" ? runs(target) : holds(target);
}

export class Graph {
  /** Those that stand somewhere in a reported file. */
  readonly steps: Step[] = [];
  readonly #linker: Linker;
  readonly #callers: Callers;
  readonly #sinks = new Map<string, { node: number; effect: Effect }[]>();
  /** For each permission and node: the next node on a shortest way to it, the API itself, or nothing. */
  readonly #ways = new Map<string, { next: Int32Array; effects: Map<number, Effect> }>();

  constructor(linker: Linker) {
    this.#linker = linker;
    this.#callers = new Callers(linker.units.length * 2);
    for (const unit of linker.units) this.#add(unit);
    for (const [permission, sinks] of this.#sinks) this.#spread(permission, sinks);
  }

  get permissions(): Iterable<string> {
    return this.#ways.keys();
  }

  #sink(node: number, effect: Effect): void {
    // Whether these are findings depends on where they stand, so they are not passed up.
    if (effect.permission === "capward") return;
    const sinks = this.#sinks.get(effect.permission) ?? [];
    this.#sinks.set(effect.permission, sinks);
    sinks.push({ node, effect });
  }

  #step(
    unit: LinkedUnit,
    use: Use | Note,
    effects: readonly Effect[],
    leadsTo: readonly number[],
  ): void {
    // Storing or exporting a function does not run it. Storing the environment has read it.
    const isStored = "how" in use && use.how === "hold";
    for (const effect of effects)
      if (!isStored || effect.name.endsWith(".env")) this.#sink(runs(unit), effect);
    if (unit.module.source.isReported && use.line > 0 && effects.length + leadsTo.length > 0)
      this.steps.push({ unit, use, effects, leadsTo });
  }

  /** Adds the edge, and gives the nodes that the use may be reported for. */
  #lead(unit: LinkedUnit, use: Use, node: number, known: readonly number[]): readonly number[] {
    this.#callers.add(runs(unit), node);
    const { owner, isReported } = this.unitAt(node).module.source;
    // Inside one package, the direct finding says it all, unless something forbids reaching it.
    const isSaid = owner === unit.module.source.owner && isReported && !use.deny;
    return isSaid ? known : [...known, node];
  }

  #load(unit: LinkedUnit, use: Use, ref: Outside): void {
    const imported = unit.module.imports?.get(importKey(ref));
    if (imported === undefined) return;
    if (imported !== "missing" && imported.summary) {
      const top = runs(this.#linker.unit(imported, 0));
      return this.#step(unit, use, NONE, this.#lead(unit, use, top, NONE));
    }
    const name = `import "${ref.root}" (${imported === "missing" ? "not found" : "skipped"})`;
    this.#step(unit, use, [{ name, permission: "unresolved", risk: "low" }], NONE);
  }

  #use(unit: LinkedUnit, use: Use): void {
    const { ref, how, flag } = use;
    const loaded = how === "load" ? outsideAt(unit.module, ref) : undefined;
    if (loaded && loaded.from !== "builtin") return this.#load(unit, use, loaded);
    let effects: readonly Effect[] = NONE;
    let leadsTo: readonly number[] = NONE;
    for (const target of this.#linker.resolve(unit.module, ref)) {
      const node = nodeOf(target, how);
      if (node >= 0) leadsTo = this.#lead(unit, use, node, leadsTo);
      else if (target.is !== "unit") effects = effects.concat(effectsOf(target, how, flag));
    }
    this.#step(unit, use, effects, leadsTo);
  }

  #hold(unit: LinkedUnit, refs: readonly Ref[]): void {
    for (const ref of refs) {
      for (const target of this.#linker.resolve(unit.module, ref)) {
        const node = nodeOf(target, "mention");
        if (node >= 0) this.#callers.add(holds(unit), node);
        for (const effect of effectsOf(target, "hold"))
          if (!effect.name.endsWith(".env")) this.#sink(holds(unit), effect);
      }
    }
  }

  #add(unit: LinkedUnit): void {
    const { module } = unit;
    const summary = summaryOf(unit);
    for (const use of summary.uses) this.#use(unit, use);
    for (const edge of summary.edges) {
      const other = this.#linker.unit(module, edge < 0 ? ~edge : edge);
      this.#callers.add(runs(unit), nodeOf(other, edge < 0 ? "mention" : "call"));
    }
    for (const note of summary.notes) this.#step(unit, note, [{ ...note, name: note.api }], NONE);
    this.#callers.add(holds(unit), runs(unit));
    for (const member of summary.members) this.#hold(unit, member[1]);
    this.#hold(unit, summary.bases);
    this.#hold(unit, summary.returns);
  }

  #spread(permission: string, sinks: { node: number; effect: Effect }[]): void {
    const next = new Int32Array(this.#callers.nodes).fill(-1);
    const effects = new Map<number, Effect>();
    const queue: number[] = [];
    for (const { node, effect } of sinks.toSorted(
      (a, b) => rank(b.effect.risk) - rank(a.effect.risk),
    )) {
      if (effects.has(node)) continue;
      effects.set(node, effect);
      next[node] = node;
      queue.push(node);
    }
    this.#callers.spread(queue, next);
    this.#ways.set(permission, { next, effects });
  }

  unitAt(node: number): LinkedUnit {
    return this.#linker.units[node >> 1] as LinkedUnit;
  }

  reaches(node: number, permission: string): boolean {
    return (this.#ways.get(permission)?.next[node] ?? -1) !== -1;
  }

  /** A shortest way from a node that `reaches` a permission to an API that needs it. */
  way(start: number, permission: string): { units: LinkedUnit[]; effect: Effect } {
    const { next, effects } = this.#ways.get(permission) ?? {};
    const units: LinkedUnit[] = [];
    for (let node = start; ; node = next?.[node] ?? node) {
      units.push(this.unitAt(node));
      const effect = effects?.get(node);
      if (effect) return { units, effect };
    }
  }

  /** One chain of the package's own functions that ends in this unit, outermost first. */
  callersOf(unit: LinkedUnit, most: number): LinkedUnit[] {
    const chain = [unit];
    const isNew = (node: number): boolean => {
      const other = this.unitAt(node);
      return (
        node === runs(other) &&
        other.module.source.owner === unit.module.source.owner &&
        nameOf(other) !== undefined &&
        !chain.includes(other)
      );
    };
    for (let at = unit; chain.length < most; chain.unshift(at)) {
      const node =
        this.#callers.find(runs(at), isNew, 50) ?? this.#callers.find(holds(at), isNew, 50);
      if (node === undefined) break;
      at = this.unitAt(node);
    }
    return chain;
  }
}
