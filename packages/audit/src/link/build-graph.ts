// Walks from the reported code to all that it can run.
import {
  CALLED,
  NONE,
  type How,
  type Note,
  type Outside,
  type Ref,
  type Use,
} from "../analysis/summary.js";
import { effectOf, effectsOfBuiltin, isEnvironment, type Effect } from "../analysis/verdict.js";
import { isComputedLoad } from "../finding/subject.js";
import { Callers } from "./callers.js";
import { UNANALYSED, Graph, type Step } from "./graph.js";
import { Guesses, type GuessGroup } from "./guesses.js";
import {
  outsideAt,
  summaryOf,
  type LinkedUnit,
  type Linker,
  type Target,
  type Unresolved,
} from "./linker.js";
import { holds, nodeOf, runs, unitAt } from "./nodes.js";
import { Ways, type Sink } from "./ways.js";

export const buildGraph = (linker: Linker): Graph => new GraphBuilder(linker).build();

function effectsOf(target: Target, how: How, flag?: Use["flag"]): readonly Effect[] {
  if (target.is === "builtin") return effectsOfBuiltin(target.builtin, how, flag);
  return target.is === "custom" && how !== "read" && how !== "write"
    ? [effectOf(target.api)]
    : NONE;
}

class GraphBuilder {
  readonly #steps: Step[] = [];
  readonly #linker: Linker;
  readonly #callers: Callers;
  readonly #sinks = new Map<string, Sink[]>();
  readonly #ways = new Map<string, Ways>();
  readonly #guesses: Guesses;
  readonly #guessing: { unit: LinkedUnit; use: Use; group: GuessGroup }[] = [];
  readonly #vague = new Set<Use | Note>();
  readonly #isSeen: Uint8Array;
  #queue: number[] = [];
  #isGuessing = false;

  constructor(linker: Linker) {
    this.#linker = linker;
    this.#callers = new Callers(linker.units.length * 2);
    this.#isSeen = new Uint8Array(this.#callers.nodes);
    this.#guesses = new Guesses(linker, (node) => this.#visit(node));
  }

  build(): Graph {
    // Guesses are made for the project's sake alone, so what it reaches comes first.
    this.#isGuessing = this.#linker.guesses;
    this.#addReported(true);
    this.#isGuessing = false;
    this.#addReported(false);
    // With imports still to read, this graph is thrown away.
    if (this.#linker.wanted.size === 0) this.#findWays();
    return new Graph({
      linker: this.#linker,
      steps: this.#steps,
      callers: this.#callers,
      sinks: this.#sinks,
      ways: this.#ways,
      vague: this.#vague,
    });
  }

  #findWays(): void {
    for (const [permission, sinks] of this.#sinks)
      this.#ways.set(permission, new Ways(sinks, this.#callers, this.#guesses));
    for (const { unit, use, group } of this.#guessing) {
      const leadsTo = [...this.#ways.values()].flatMap(({ through }) => through.get(group) ?? NONE);
      this.#steps.push({ unit, use, effects: NONE, leadsTo, isGuess: true });
    }
  }

  #addReported(isProject: boolean): void {
    for (const unit of this.#linker.units) {
      const { owner, isReported } = unit.module.source;
      if (!isReported || owner.isProject !== isProject) continue;
      this.#visit(runs(unit));
      this.#visit(holds(unit));
    }
    // It grows while it is walked.
    for (const node of this.#queue) {
      const unit = unitAt(this.#linker, node);
      if (node === runs(unit)) this.#addCode(unit);
      else this.#addHeld(unit);
    }
    this.#queue = [];
  }

  #visit(node: number): void {
    if (this.#isSeen[node]) return;
    this.#isSeen[node] = 1;
    this.#queue.push(node);
  }

  #edge(caller: number, node: number): void {
    this.#callers.add(caller, node);
    this.#visit(node);
  }

  #sink(node: number, effect: Effect, key = effect.permission): void {
    // Whether these are findings depends on where they stand, so they are not passed up.
    if (effect.permission === "capward") return;
    const sinks = this.#sinks.get(key) ?? [];
    this.#sinks.set(key, sinks);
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
      if (!isStored || isEnvironment(effect)) this.#sink(runs(unit), effect);
    if (unit.module.source.isReported && use.line > 0 && effects.length + leadsTo.length > 0)
      this.#steps.push({ unit, use, effects, leadsTo });
  }

  /** Adds the edge, and gives the nodes that the use may be reported for. */
  #lead(unit: LinkedUnit, use: Use, node: number, known: readonly number[]): readonly number[] {
    this.#edge(runs(unit), node);
    const { owner, isReported } = unitAt(this.#linker, node).module.source;
    // Inside one package, the direct finding says it all, unless something forbids reaching it.
    const isSaid = owner === unit.module.source.owner && isReported && !use.deny;
    return isSaid ? known : [...known, node];
  }

  #load(unit: LinkedUnit, use: Use, ref: Outside): void {
    const imported = this.#linker.imported(unit.module, ref);
    if (imported === undefined) return;
    if (imported !== "missing" && imported.summary) {
      const top = runs(this.#linker.unit(imported, 0));
      return this.#step(unit, use, NONE, this.#lead(unit, use, top, NONE));
    }
    const why = imported === "missing" ? "not found" : "skipped";
    const subject = { kind: "unread-import", specifier: ref.root, why } as const;
    this.#step(unit, use, [{ subject, permission: "unresolved", risk: "low" }], NONE);
  }

  #use(unit: LinkedUnit, use: Use): void {
    const { ref, how, flag } = use;
    const loaded = how === "load" ? outsideAt(unit.module, ref) : undefined;
    if (loaded && loaded.from !== "builtin") return this.#load(unit, use, loaded);
    let effects: readonly Effect[] = NONE;
    let leadsTo: readonly number[] = NONE;
    for (const target of this.#linker.resolve(unit.module, ref)) {
      const node = nodeOf(target, how);
      if (target.is === "part" || target.is === "unresolved") this.#noteIfVague(unit, use);
      if (node >= 0) leadsTo = this.#lead(unit, use, node, leadsTo);
      else if (target.is === "unresolved") this.#guess(unit, use, target);
      else if (target.is !== "unit") effects = effects.concat(effectsOf(target, how, flag));
    }
    this.#step(unit, use, effects, leadsTo);
  }

  #noteIfVague({ module }: LinkedUnit, use: Use): void {
    if (!module.source.owner.isProject || use.ref >= 0) return;
    const outside = outsideAt(module, use.ref);
    const from = this.#linker.imported(module, outside);
    const isHandedOn = typeof from === "object" && from.source.owner.isProject;
    if (isHandedOn || outside.path.includes(CALLED)) this.#vague.add(use);
  }

  #guess(unit: LinkedUnit, use: Use, unresolved: Unresolved): void {
    const mayRun = use.how === "call" || (use.how === "mention" && !unresolved.isResult);
    if (!this.#isGuessing || !mayRun) return;
    const { owner, isReported } = unit.module.source;
    for (const group of this.#guesses.unresolved(unresolved)) {
      group.callers.push(runs(unit));
      if (owner.isProject && isReported && use.line > 0) this.#guessing.push({ unit, use, group });
    }
  }

  #note(unit: LinkedUnit, note: Note): void {
    this.#step(unit, note, [note], NONE);
    const { owner, isReported } = unit.module.source;
    if (!this.#isGuessing || owner.isProject || isReported) return;
    if (note.subject.kind === "unread-file") this.#sink(runs(unit), note, UNANALYSED.file);
    else if (isComputedLoad(note.subject)) this.#sink(runs(unit), note, UNANALYSED.name);
  }

  #hold(unit: LinkedUnit, refs: readonly Ref[]): void {
    for (const ref of refs) {
      for (const target of this.#linker.resolve(unit.module, ref)) {
        const node = nodeOf(target, "mention");
        if (node >= 0) this.#edge(holds(unit), node);
        for (const effect of effectsOf(target, "hold"))
          if (!isEnvironment(effect)) this.#sink(holds(unit), effect);
      }
    }
  }

  #addCode(unit: LinkedUnit): void {
    const { module } = unit;
    const summary = summaryOf(unit);
    for (const use of summary.uses) this.#use(unit, use);
    for (const edge of summary.edges) {
      const other = this.#linker.unit(module, edge < 0 ? ~edge : edge);
      this.#edge(runs(unit), nodeOf(other, edge < 0 ? "mention" : "call"));
    }
    for (const note of summary.notes) this.#note(unit, note);
    const { owner } = module.source;
    if (!this.#isGuessing || owner.isProject) return;
    for (const name of summary.loose ?? NONE)
      this.#guesses.named(owner, name).callers.push(runs(unit));
  }

  #addHeld(unit: LinkedUnit): void {
    const summary = summaryOf(unit);
    this.#edge(holds(unit), runs(unit));
    for (const member of summary.members) this.#hold(unit, member[1]);
    this.#hold(unit, summary.bases);
    this.#hold(unit, summary.returns);
  }
}
