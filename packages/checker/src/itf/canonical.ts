import type { RuntimeValue } from "@informalsystems/quint/dist/src/runtime/impl/runtimeValue.js";
import { SpecError } from "../spec-error.js";

// Successive states share most of their parts, so each immutable value keeps its text.
// A WeakMap in place of this property is much slower: most values are short-lived.
const TEXT = Symbol("canonical text");

/**
 * A value as ITF JSON text. Equal values give equal text, which makes it a hash key too.
 * Throws sooner than list more than `limit` elements of a set that Quint holds unlisted.
 */
export function canonical(value: RuntimeValue & { [TEXT]?: string }, limit?: bigint): string {
  // Quint does not export its value classes, and its own conversion sorts by locale.
  switch (value.constructor.name) {
    case "RuntimeValueBool":
      return String(value.toBool());
    case "RuntimeValueInt":
      return `{"#bigint":"${value.toInt()}"}`;
    case "RuntimeValueStr":
      return JSON.stringify(value.toStr());
  }
  return (value[TEXT] ??= composite(value, limit));
}

function composite(value: RuntimeValue, limit: bigint | undefined): string {
  const text = (part: RuntimeValue): string => canonical(part, limit);
  const set = (): string => `{"#set":[${[...new Set(Array.from(value, text))].sort().join()}]}`;
  switch (value.constructor.name) {
    case "RuntimeValueTupleOrList": {
      const items = value.toList().toArray().map(text).join();
      return "kind" in value && value.kind === "Tup" ? `{"#tup":[${items}]}` : `[${items}]`;
    }
    case "RuntimeValueRecord": {
      const fields: string[] = [];
      value.toOrderedMap().forEach((field, name) => fields.push(`"${name}":${text(field)}`));
      return `{${fields.sort().join()}}`;
    }
    case "RuntimeValueVariant": {
      const [tag, payload] = value.toVariant();
      return `{"tag":${JSON.stringify(tag)},"value":${text(payload)}}`;
    }
    case "RuntimeValueMap": {
      const pairs: string[] = [];
      value.toMap().forEach((item, key) => pairs.push(`[${text(key)},${text(item)}]`));
      return `{"#map":[${pairs.sort().join()}]}`;
    }
    case "RuntimeValueSet":
      return set();
    case "RuntimeValueInterval":
    case "RuntimeValueCrossProd":
    case "RuntimeValuePowerset":
    case "RuntimeValueMapSet": {
      const size = value.cardinality();
      if (size.isLeft()) throw new SpecError("a variable holds an infinite set");
      if (limit !== undefined && size.value > limit) throw new RangeError("the set is too large");
      return set();
    }
    case "RuntimeValueInfSet":
      return `{"#unserializable":"${"kind" in value && value.kind === "Nat" ? "Nat" : "Int"}"}`;
    default:
      throw new SpecError(`a variable holds a value with no ITF form (${value.constructor.name})`);
  }
}
