// Answers who can run what. It holds only what reported code can reach.
import type { Note, Use } from "../analysis/summary.js";
import type { Effect } from "../analysis/verdict.js";
import { behind } from "./behind.js";
import type { Callers } from "./callers.js";
import { nameOf, outsideAt, type LinkedUnit, type Linker } from "./linker.js";
import { holds, runs, unitAt } from "./nodes.js";
import type { Sink, Ways } from "./ways.js";

/**
 * Stand beside the permissions, for the kinds of `unresolved` that hide whole files of a dependency
 * whose own findings are not reported.
 */
export const UNANALYSED = { file: "(unread file)", name: "(computed import)" } as const;

/** One use, with the APIs that it is and the nodes that it leads to. */
export interface Step {
  readonly unit: LinkedUnit;
  readonly use: Use | Note;
  readonly effects: readonly Effect[];
  readonly leadsTo: readonly number[];
  /** It may lead there, and may not. */
  readonly isGuess?: true;
}

export interface Way {
  readonly units: readonly LinkedUnit[];
  readonly effect: Effect;
}

interface GraphData {
  readonly linker: Linker;
  readonly steps: readonly Step[];
  readonly callers: Callers;
  /** Both by permission. */
  readonly sinks: ReadonlyMap<string, readonly Sink[]>;
  readonly ways: ReadonlyMap<string, Ways>;
  readonly vague: ReadonlySet<Use | Note>;
}

export class Graph {
  readonly #data: GraphData;
  readonly #behind = behind();

  constructor(data: GraphData) {
    this.#data = data;
  }

  /** Those that stand somewhere in a reported file. */
  get steps(): readonly Step[] {
    return this.#data.steps;
  }

  get permissions(): Iterable<string> {
    return this.#data.ways.keys();
  }

  /**
   * Whether it calls a method that could not be found, of an object that the project got from a
   * package earlier. Such a call is charged with all that the object can do.
   */
  isVague({ use }: Step): boolean {
    return this.#data.vague.has(use);
  }

  unitAt(node: number): LinkedUnit {
    return unitAt(this.#data.linker, node);
  }

  reaches(node: number, permission: string): boolean {
    return this.#data.ways.get(permission)?.has(node) ?? false;
  }

  /** Whether the only ways from the node to the permission rest on a guess. */
  isGuess(node: number, permission: string): boolean {
    return this.#data.ways.get(permission)?.isGuess(node) ?? false;
  }

  /** A shortest way from a node that `reaches` a permission to an API that needs it. */
  way(start: number, permission: string): Way {
    const { nodes, effect } = (this.#data.ways.get(permission) as Ways).from(start);
    return { units: nodes.map((node) => this.unitAt(node)), effect };
  }

  /**
   * The same for a way that rests on a guess. It counts only if the API is in a file that the step's
   * import loads, or one part of a large package would be charged with all its other parts.
   */
  guessedWay({ unit, use }: Step, start: number, permission: string): Way | undefined {
    const outside = "ref" in use && use.ref < 0 ? outsideAt(unit.module, use.ref) : undefined;
    const entry = outside && this.#data.linker.imported(unit.module, outside);
    const loaded = this.#behind(typeof entry === "object" ? entry : unit.module);
    const way = this.way(start, permission);
    if (way.units.every(({ module }) => loaded.has(module))) return way;
    const sink = this.#data.sinks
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
        this.#data.callers.find(runs(at), isNew, 50) ??
        this.#data.callers.find(holds(at), isNew, 50);
      if (node === undefined) break;
      at = this.unitAt(node);
    }
    return chain;
  }
}
