import { at } from "../at.js";
import type { Edge, Graph } from "../graph/graph.js";
import { canonical } from "../itf/canonical.js";
import { parseValue, type State } from "../itf/trace.js";
import type { Assignment } from "../quint/choices.js";
import type { Result } from "../quint/result.js";

/** Numbers distinct values, and keeps one copy of each. */
class Values {
  readonly texts: string[] = [];
  readonly results: Result[] = [];
  readonly #byText = new Map<string, number>();
  readonly #byIdentity = new Map<unknown, number>();

  id(result: Result): number {
    // A variable that a step leaves alone still holds the copy kept here.
    const same = this.#byIdentity.get(result.value);
    if (same !== undefined) return same;
    const text = canonical(result.unwrap());
    let id = this.#byText.get(text);
    if (id === undefined) {
      id = this.texts.push(text) - 1;
      this.results.push(result);
      this.#byText.set(text, id);
      this.#byIdentity.set(result.value, id);
    }
    return id;
  }
}

/** The states, labels and edges found so far. States are numbered in order of discovery. */
export class Space {
  readonly initial: [state: number, label: number][] = [];
  readonly edges: Edge[] = [];
  readonly #vars: readonly string[];
  readonly #label: number;
  readonly #values = new Values();
  readonly #labels = new Values();
  readonly #ids = new Map<string, number>();
  readonly #states: number[][] = [];

  constructor(vars: readonly string[], label: number) {
    this.#vars = vars;
    this.#label = label;
  }

  get size(): number {
    return this.#states.length;
  }

  /** The state's number. A new state is added, unless there are `limit` already. */
  stateId(assignment: Assignment, limit: number): number | undefined {
    const parts = assignment.map((value, index) =>
      index === this.#label ? -1 : this.#values.id(value),
    );
    const key = parts.join();
    let id = this.#ids.get(key);
    if (id === undefined && this.size < limit)
      this.#ids.set(key, (id = this.#states.push(parts) - 1));
    return id;
  }

  labelId(assignment: Assignment): number {
    return this.#label < 0 ? -1 : this.#labels.id(at(assignment, this.#label));
  }

  assignment(state: number, label: number): Assignment {
    return at(this.#states, state).map((id) =>
      id < 0 ? at(this.#labels.results, label) : at(this.#values.results, id),
    );
  }

  /** A state in ITF form; without its label if `label` is -1. */
  state(state: number, label: number): State {
    return Object.fromEntries(
      at(this.#states, state).flatMap((id, index) => {
        const text = id < 0 ? this.#labels.texts[label] : this.#values.texts[id];
        return text === undefined ? [] : [[at(this.#vars, index), parseValue(text)]];
      }),
    );
  }

  contents(): Pick<Graph, "vars" | "label" | "states" | "labels" | "initial" | "edges"> {
    return {
      vars: this.#vars,
      ...(this.#label < 0 ? {} : { label: at(this.#vars, this.#label) }),
      states: this.#states.map((_, state) => this.state(state, -1)),
      labels: this.#labels.texts.map(parseValue),
      initial: this.initial,
      edges: this.edges,
    };
  }
}
