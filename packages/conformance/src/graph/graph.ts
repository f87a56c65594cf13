import type { Fields, Value } from "../itf/value.js";
import { specFingerprint } from "../plain/fingerprint.js";
import type { Attempt } from "./attempt.js";
import { type Derive, Derived } from "./derived.js";
import { shortNames } from "./names.js";

/** A way into a state: an edge, or an initial entry. */
export interface Arrival {
  readonly to: number;
  readonly label: number;
}

export interface Edge extends Arrival {
  readonly from: number;
}

export interface Path {
  readonly initial: Arrival;
  readonly edges: readonly Edge[];
}

export interface GraphParts {
  readonly main: string;
  readonly source: string;
  readonly vars: readonly string[];
  readonly label: string | undefined;
  readonly initial: readonly Arrival[];
  readonly edges: readonly Edge[];
  readonly cover: readonly Path[];
  /** Every variable after an arrival, the label included. */
  readonly values: (arrival: Arrival) => Fields;
  /** One of them, without decoding the others. */
  readonly value: (arrival: Arrival, name: string) => Value | undefined;
  readonly attempt: (edge: Edge) => Attempt;
  /** Present if the spec itself is at hand. */
  readonly derive?: Derive;
}

/**
 * The states and transitions of a spec, as `readGraph` gives them.
 * @example console.log(graph.main, graph.transitions);
 */
export class Graph {
  readonly main: string;
  readonly transitions: number;
  /** @internal */
  readonly parts: GraphParts;
  /** @internal Full variable name to short name. */
  readonly shortNames: ReadonlyMap<string, string>;
  /** @internal Short or full variable name to full name. */
  readonly fullNames = new Map<string, string>();
  /** @internal */
  readonly derived: Derived | undefined;
  readonly #outgoing: Edge[][] = [];
  readonly #byCommand: Map<number, Edge[]>[] = [];
  readonly #commandIds = new Map<string, number>();
  readonly #commands = new Map<Attempt, number>();

  /** @internal */
  constructor(parts: GraphParts) {
    this.parts = parts;
    this.main = parts.main;
    this.transitions = parts.edges.length;
    this.shortNames = shortNames(parts.vars);
    for (const [full, short] of this.shortNames) this.fullNames.set(full, full).set(short, full);
    for (const edge of parts.edges) (this.#outgoing[edge.from] ??= []).push(edge);
    this.derived =
      parts.derive && new Derived(parts.source, parts.derive, (at) => this.variables(at));
  }

  /** @internal Every variable after an arrival, by its short name. */
  variables(at: Arrival): Fields {
    const values = Object.entries(this.parts.values(at));
    return Object.fromEntries(values.map(([name, v]) => [this.shortNames.get(name) ?? name, v]));
  }

  /** @internal */
  outgoing(state: number): readonly Edge[] {
    return this.#outgoing[state] ?? [];
  }

  /** @internal A number shared by all edges with the same action and arguments. */
  command(edge: Edge): number {
    const attempt = this.parts.attempt(edge);
    let id = this.#commands.get(attempt);
    if (id === undefined) {
      const key = `${attempt.action} ${specFingerprint(attempt.args)}`;
      id = this.#commandIds.get(key) ?? this.#commandIds.size;
      this.#commandIds.set(key, id);
      this.#commands.set(attempt, id);
    }
    return id;
  }

  /** @internal What the spec allows in `state` for the command of `edge`; `edge` itself first. */
  lookUp(state: number, edge: Edge): readonly Edge[] {
    const found = (this.#byCommand[state] ??= this.#index(state)).get(this.command(edge)) ?? [];
    if (found.length < 2 || edge.from !== state) return found;
    return [edge, ...found.filter((other) => other !== edge)];
  }

  #index(state: number): Map<number, Edge[]> {
    const index = new Map<number, Edge[]>();
    for (const edge of this.outgoing(state)) {
      const command = this.command(edge);
      index.set(command, [...(index.get(command) ?? []), edge]);
    }
    return index;
  }
}
