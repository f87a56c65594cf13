// Who can run what. It holds only what reported code can reach.
import {
  CALLED,
  NONE,
  type How,
  type Note,
  type Outside,
  type Ref,
  type Use,
} from "../analysis/summary.js";
import { apisOf } from "../analysis/verdict.js";
import { behind } from "./behind.js";
import { Callers } from "./callers.js";
import { Guesses, type Hub } from "./guesses.js";
import {
  nameOf,
  outsideAt,
  summaryOf,
  type LinkedUnit,
  type Linker,
  type Lost,
  type Target,
} from "./linker.js";
import { holds, nodeOf, runs } from "./nodes.js";
import { isUnread } from "./stand-in.js";
import { Ways, type Effect, type Sink } from "./ways.js";

/**
 * Stand beside the permissions, for the kinds of `unresolved` that hide whole files of a dependency
 * whose own findings are not reported.
 */
export const BLIND = { file: "(unread file)", name: "(computed import)" } as const;
const COMPUTED = /^(require|import)\(…\)$|^require through eval$/;

/** One use, with the APIs that it is and the nodes that it leads to. */
export interface Step {
  readonly unit: LinkedUnit;
  readonly use: Use | Note;
  readonly effects: readonly Effect[];
  readonly leadsTo: readonly number[];
  /** It may lead there, and may not. */
  readonly isGuess?: true;
}

function effectsOf(target: Target, how: How, flag?: Use["flag"]): readonly Effect[] {
  if (target.is === "builtin") return apisOf(target.builtin, how, flag);
  return target.is === "custom" && how !== "read" && how !== "write" ? [target.api] : NONE;
}

export interface Way {
  readonly units: readonly LinkedUnit[];
  readonly effect: Effect;
}

export class Graph {
  /** Those that stand somewhere in a reported file. */
  readonly steps: Step[] = [];
  readonly #linker: Linker;
  readonly #callers: Callers;
  readonly #sinks = new Map<string, Sink[]>();
  readonly #ways = new Map<string, Ways>();
  readonly #guesses: Guesses;
  readonly #guessing: { unit: LinkedUnit; use: Use; hub: Hub }[] = [];
  readonly #vague = new Set<Use | Note>();
  readonly #behind = behind();
  readonly #isSeen: Uint8Array;
  #queue: number[] = [];
  #isGuessing: boolean;

  constructor(linker: Linker) {
    this.#linker = linker;
    this.#callers = new Callers(linker.units.length * 2);
    this.#isSeen = new Uint8Array(this.#callers.nodes);
    this.#guesses = new Guesses(linker, (node) => this.#visit(node));
    // Guesses are made for the project's sake alone, so what it reaches comes first.
    this.#isGuessing = linker.guesses;
    this.#addReported(true);
    this.#isGuessing = false;
    this.#addReported(false);
    if (linker.wanted.size > 0) return;

    for (const [permission, sinks] of this.#sinks)
      this.#ways.set(permission, new Ways(sinks, this.#callers, this.#guesses));
    for (const { unit, use, hub } of this.#guessing) {
      const leadsTo = [...this.#ways.values()].flatMap(({ through }) => through.get(hub) ?? NONE);
      this.steps.push({ unit, use, effects: NONE, leadsTo, isGuess: true });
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
      const unit = this.unitAt(node);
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

  get permissions(): Iterable<string> {
    return this.#ways.keys();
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
      if (!isStored || effect.name.endsWith(".env")) this.#sink(runs(unit), effect);
    if (unit.module.source.isReported && use.line > 0 && effects.length + leadsTo.length > 0)
      this.steps.push({ unit, use, effects, leadsTo });
  }

  /** Adds the edge, and gives the nodes that the use may be reported for. */
  #lead(unit: LinkedUnit, use: Use, node: number, known: readonly number[]): readonly number[] {
    this.#edge(runs(unit), node);
    const { owner, isReported } = this.unitAt(node).module.source;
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
      if (target.is === "part" || target.is === "lost") this.#noteIfVague(unit, use);
      if (node >= 0) leadsTo = this.#lead(unit, use, node, leadsTo);
      else if (target.is === "lost") this.#guess(unit, use, target);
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

  /**
   * Whether it calls a method that could not be found, of an object that the project got from a
   * package earlier. Such a call is charged with all that the object can do.
   */
  isVague({ use }: Step): boolean {
    return this.#vague.has(use);
  }

  #guess(unit: LinkedUnit, use: Use, lost: Lost): void {
    const mayRun = use.how === "call" || (use.how === "mention" && !lost.isResult);
    if (!this.#isGuessing || !mayRun) return;
    const { owner, isReported } = unit.module.source;
    for (const hub of this.#guesses.lost(lost)) {
      hub.callers.push(runs(unit));
      if (owner.isProject && isReported && use.line > 0) this.#guessing.push({ unit, use, hub });
    }
  }

  #note(unit: LinkedUnit, note: Note): void {
    const effect = { ...note, name: note.api };
    this.#step(unit, note, [effect], NONE);
    const { owner, isReported } = unit.module.source;
    if (!this.#isGuessing || owner.isProject || isReported) return;
    if (isUnread(note.api)) this.#sink(runs(unit), effect, BLIND.file);
    else if (COMPUTED.test(note.api)) this.#sink(runs(unit), effect, BLIND.name);
  }

  #hold(unit: LinkedUnit, refs: readonly Ref[]): void {
    for (const ref of refs) {
      for (const target of this.#linker.resolve(unit.module, ref)) {
        const node = nodeOf(target, "mention");
        if (node >= 0) this.#edge(holds(unit), node);
        for (const effect of effectsOf(target, "hold"))
          if (!effect.name.endsWith(".env")) this.#sink(holds(unit), effect);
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

  unitAt(node: number): LinkedUnit {
    return this.#linker.units[node >> 1] as LinkedUnit;
  }

  reaches(node: number, permission: string): boolean {
    return this.#ways.get(permission)?.has(node) ?? false;
  }

  /** Whether the only ways from the node to the permission rest on a guess. */
  isGuess(node: number, permission: string): boolean {
    return this.#ways.get(permission)?.isGuess(node) ?? false;
  }

  /** A shortest way from a node that `reaches` a permission to an API that needs it. */
  way(start: number, permission: string): Way {
    const { nodes, effect } = (this.#ways.get(permission) as Ways).from(start);
    return { units: nodes.map((node) => this.unitAt(node)), effect };
  }

  /**
   * The same for a way that rests on a guess. It counts only if the API is in a file that the step's
   * import loads, or one part of a large package would be charged with all its other parts.
   */
  guessedWay({ unit, use }: Step, start: number, permission: string): Way | undefined {
    const outside = "ref" in use && use.ref < 0 ? outsideAt(unit.module, use.ref) : undefined;
    const entry = outside && this.#linker.imported(unit.module, outside);
    const loaded = this.#behind(typeof entry === "object" ? entry : unit.module);
    const way = this.way(start, permission);
    if (way.units.every(({ module }) => loaded.has(module))) return way;
    const sink = this.#sinks
      .get(permission)
      ?.find(({ node }) => loaded.has(this.unitAt(node).module));
    return sink && { units: [start, sink.node].map((n) => this.unitAt(n)), effect: sink.effect };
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
