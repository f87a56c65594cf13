import { at } from "../at.js";
import type { Assignment } from "../quint/choices.js";
import type { Machine, Property } from "../quint/machine.js";

/** Judges invariants and observations on full states, without repeating an evaluation. */
export class Properties {
  readonly reached = new Set<string>();
  readonly #machine: Machine;
  /** Per state, the properties that turned out to depend on the label there. */
  readonly #open: Property[][] = [];
  readonly #judged: Set<number>[] = [];

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** The name of an invariant that fails in this state with this label, if any does. */
  violated(state: number, label: number, values: Assignment): string | undefined {
    if (this.#open[state] === undefined) {
      const open: Property[] = (this.#open[state] = []);
      this.#judged[state] = new Set();
      // Whatever evaluates with the label unset has that value under every label.
      this.#machine.loadWithoutLabel(values);
      for (const property of this.#machine.properties) {
        if (this.#settled(property)) continue;
        const value = this.#machine.attempt(property);
        if (value === undefined) open.push(property);
        else if (this.#fails(property, value)) return property.name;
      }
    }
    const open = at(this.#open, state);
    const judged = at(this.#judged, state);
    if (open.length === 0 || judged.has(label)) return undefined;
    judged.add(label);
    this.#machine.load(values);
    return open.find(
      (property) => !this.#settled(property) && this.#fails(property, this.#machine.test(property)),
    )?.name;
  }

  #settled(property: Property): boolean {
    return property.kind === "observation" && this.reached.has(property.name);
  }

  #fails(property: Property, value: boolean): boolean {
    if (property.kind === "invariant") return !value;
    if (value) this.reached.add(property.name);
    return false;
  }
}
