import { at } from "../at.js";
import { exists, variable } from "../symbolic/quantifier.js";
import { FALSE, and, not, type Term } from "../symbolic/term.js";
import {
  asBool,
  asInt,
  asList,
  asMap,
  asSet,
  mismatch,
  type Fault,
  type Faults,
  type ListValue,
  type MapValue,
  type Value,
} from "../symbolic/value.js";

/** One use of a built-in operator that evaluates all its arguments. */
export class Call {
  constructor(
    readonly args: readonly Value[],
    readonly faults: Faults,
    readonly reference: bigint,
  ) {}

  value = (index: number): Value => at(this.args, index);
  bool = (index: number): Term => asBool(this.value(index));
  int = (index: number): Term => asInt(this.value(index));
  set = (index: number): ReturnType<typeof asSet> => asSet(this.value(index));
  list = (index: number): ListValue => asList(this.value(index));
  map = (index: number): MapValue => asMap(this.value(index));

  failsIf(when: Term, what: string): void {
    if (when !== FALSE) this.faults?.push({ when, what, reference: this.reference });
  }

  isAmbiguousIf(when: Term, what: string): void {
    if (when !== FALSE)
      this.faults?.push({ when, what, reference: this.reference, isAmbiguous: true });
  }

  apply(index: number, args: readonly Value[], faults: Faults): Value {
    const operator = this.value(index);
    return operator.kind === "operator"
      ? operator.call(args, faults)
      : mismatch("an operator", operator);
  }

  /** The second argument. Quint applies it to every element of the first, so any may fail. */
  each(): (element: Value) => Value {
    const results = new Map<Value, Value>();
    for (const { bound, when, element } of this.faults ? this.set(0).families(variable) : []) {
      const inner: Fault[] = [];
      results.set(element, this.apply(1, [element], inner));
      for (const fault of inner)
        this.faults?.push({ ...fault, when: exists(bound, and(when, fault.when)) });
    }
    return (element) => results.get(element) ?? this.apply(1, [element], undefined);
  }

  test(): (element: Value) => Term {
    const each = this.each();
    return (element) => asBool(each(element));
  }

  /** The value that the first argument has for the second. */
  entry(): Value {
    if (this.faults) this.failsIf(not(this.map(0).keys.has(this.value(1))), "a map lacks the key");
    return this.map(0).at(this.value(1));
  }
}
