import { types } from "node:util";
import { FormatError } from "../itf/format-error.js";
import { type Fields, Unserializable, type Value } from "../itf/value.js";

type Arrival = { readonly to: number; readonly label: number };

/** A `val` of the spec, from its variables by short name. `undefined` if there is no such `val`. */
export type Derive = (name: string, variables: Fields) => Value | undefined;

/** The `val`s that `observe` has reported. Each is evaluated once for a way into a state. */
export class Derived {
  readonly #known = new Map<string, Map<string, Value>>();

  constructor(
    readonly source: string,
    readonly derive: Derive,
    readonly variables: (at: Arrival) => Fields,
  ) {}

  value(at: Arrival, name: string): Value | undefined {
    const key = `${at.to},${at.label}`;
    const known = this.#known.get(name) ?? new Map<string, Value>();
    const value = known.get(key) ?? this.#evaluate(at, name);
    if (value !== undefined) this.#known.set(name, known.set(key, value));
    return value;
  }

  /** For a saved trace, which is replayed without the spec. */
  all(at: Arrival): Fields {
    const valueOf = (name: string): Value | undefined => {
      try {
        return this.value(at, name);
      } catch {
        // A driver may report a `val` only in the states where it has a value.
        return undefined;
      }
    };
    return Object.fromEntries(
      [...this.#known.keys()].map((name) => [
        name,
        valueOf(name) ?? new Unserializable("no value"),
      ]),
    );
  }

  #evaluate(at: Arrival, name: string): Value | undefined {
    try {
      return this.derive(name, this.variables(at));
    } catch (cause) {
      // This is the spec's fault, and must not be reported as the driver's.
      const problem = types.isNativeError(cause) ? cause.message : String(cause);
      throw new FormatError(this.source, [], problem, { cause });
    }
  }
}
