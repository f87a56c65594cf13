// Who can run what. Each unit is two nodes: its own code, and all that it holds.
import type { How, Note, Use } from "../analysis/summary.js";
import { apisOf } from "../analysis/verdict.js";
import type { Api } from "../knowledge/index.js";
import type { LinkedUnit, Linker, Target } from "./linker.js";
import { importKey } from "./modules.js";

export type Effect = Pick<Api, "name" | "permission" | "risk">;

const runs = (unit: LinkedUnit): number => unit.id * 2;
const holds = (unit: LinkedUnit): number => unit.id * 2 + 1;
const RISKS = ["critical", "high", "medium", "low"];

/** One use, with the APIs that it is and the nodes that it leads to. */
export interface Step {
  readonly unit: LinkedUnit;
  readonly use: Use | Note;
  readonly effects: readonly Effect[];
  readonly leadsTo: readonly number[];
}

function effectsOf(target: Target, how: How, flag?: Use["flag"]): Effect[] {
  if (target.is === "builtin") return apisOf(target.builtin, how, flag);
  return target.is === "custom" && how !== "read" && how !== "write" ? [target.api] : [];
}

function nodeOf(target: Target, how: How): number[] {
  if (how !== "call" && how !== "mention") return [];
  if (target.is !== "unit") return target.is === "part" ? [holds(target.of)] : [];
  return [how === "call" && target.summary.kind !== "bag" ? runs(target) : holds(target)];
}

export class Graph {
  /** Those that stand somewhere in a reported file. */
  readonly steps: Step[] = [];
  readonly #linker: Linker;
  readonly #callers: (number[] | undefined)[];
  readonly #sinks = new Map<string, { node: number; effect: Effect }[]>();
  /** For each permission and node: the next node on a shortest way to it, the API itself, or nothing. */
  readonly #ways = new Map<string, { next: Int32Array; effects: Map<number, Effect> }>();

  constructor(linker: Linker) {
    this.#linker = linker;
    this.#callers = Array.from({ length: linker.units.length * 2 });
    for (const unit of linker.units) this.#add(unit);
    for (const [permission, sinks] of this.#sinks) this.#spread(permission, sinks);
  }

  get permissions(): Iterable<string> {
    return this.#ways.keys();
  }

  #edge(from: number, to: number): void {
    if (from !== to) (this.#callers[to] ??= []).push(from);
  }

  #sink(node: number, effect: Effect): void {
    // Whether these are findings depends on where they stand, so they are not passed up.
    if (effect.permission === "capward") return;
    const sinks = this.#sinks.get(effect.permission) ?? [];
    this.#sinks.set(effect.permission, sinks);
    sinks.push({ node, effect });
  }

  #stepOf(unit: LinkedUnit, use: Use): Step {
    const { ref, how, flag } = use;
    const { module } = unit;
    if (how === "load" && typeof ref !== "number" && ref.from !== "builtin") {
      const imported = module.imports.get(importKey(ref));
      const isUnknown = imported === "missing" || (imported && !imported.summary);
      const name = `import "${ref.root}" (${imported === "missing" ? "not found" : "skipped"})`;
      const leadsTo =
        typeof imported === "object" && imported.summary
          ? [runs(this.#linker.unit(imported, 0))]
          : [];
      return {
        unit,
        use,
        leadsTo,
        effects: isUnknown ? [{ name, permission: "unresolved", risk: "low" }] : [],
      };
    }
    const targets = this.#linker.resolve(module, ref);
    return {
      unit,
      use,
      effects: targets.flatMap((target) => effectsOf(target, how, flag)),
      leadsTo: targets.flatMap((target) => nodeOf(target, how)),
    };
  }

  #add(unit: LinkedUnit): void {
    const { module, summary } = unit;
    const steps = [
      ...summary.uses.map((use) => this.#stepOf(unit, use)),
      ...summary.notes.map((note): Step => ({
        unit,
        use: note,
        effects: [{ ...note, name: note.api }],
        leadsTo: [],
      })),
    ];
    for (const step of steps) {
      for (const node of step.leadsTo) this.#edge(runs(unit), node);
      // Storing or exporting a function does not run it. Storing the environment has read it.
      const isStored = "how" in step.use && step.use.how === "hold";
      for (const effect of step.effects)
        if (!isStored || effect.name.endsWith(".env")) this.#sink(runs(unit), effect);
      if (
        module.source.isReported &&
        step.use.line > 0 &&
        step.effects.length + step.leadsTo.length > 0
      )
        this.steps.push(step);
    }
    this.#edge(holds(unit), runs(unit));
    for (const ref of [
      ...summary.members.flatMap(([, refs]) => refs),
      ...summary.bases,
      ...summary.returns,
    ]) {
      for (const target of this.#linker.resolve(module, ref)) {
        for (const node of nodeOf(target, "mention")) this.#edge(holds(unit), node);
        for (const effect of effectsOf(target, "hold"))
          if (!effect.name.endsWith(".env")) this.#sink(holds(unit), effect);
      }
    }
  }

  #spread(permission: string, sinks: { node: number; effect: Effect }[]): void {
    const next = new Int32Array(this.#callers.length).fill(-1);
    const effects = new Map<number, Effect>();
    const queue: number[] = [];
    for (const { node, effect } of sinks.toSorted(
      (a, b) => RISKS.indexOf(a.effect.risk) - RISKS.indexOf(b.effect.risk),
    )) {
      if (effects.has(node)) continue;
      effects.set(node, effect);
      next[node] = node;
      queue.push(node);
    }
    for (const node of queue) {
      for (const caller of this.#callers[node] ?? []) {
        if (next[caller] !== -1) continue;
        next[caller] = node;
        queue.push(caller);
      }
    }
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
    const isNew = (other: LinkedUnit): boolean =>
      other.module.source.owner === unit.module.source.owner &&
      other.summary.name !== undefined &&
      !chain.includes(other);
    for (let at: LinkedUnit | undefined = unit; at && chain.length < most;) {
      const nodes: number[] = [
        ...(this.#callers[runs(at)] ?? []).slice(0, 50),
        ...(this.#callers[holds(at)] ?? []).slice(0, 50),
      ];
      at = nodes
        .filter((node) => node % 2 === 0)
        .map((node) => this.unitAt(node))
        .find(isNew);
      if (at) chain.unshift(at);
    }
    return chain;
  }
}
