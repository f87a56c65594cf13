import type { RuntimeValue } from "@informalsystems/quint/dist/src/runtime/impl/runtimeValue.js";
import { SpecError } from "../spec-error.js";

// Successive states share most of their parts, so each immutable value keeps its text.
// A WeakMap in place of this property is much slower: most values are short-lived.
const TEXT = Symbol("canonical text");

/** A value as ITF JSON text. Equal values give equal text, which makes it a hash key too. */
export function canonical(value: RuntimeValue & { [TEXT]?: string }): string {
  // Quint does not export its value classes, and its own conversion sorts by locale.
  switch (value.constructor.name) {
    case "RuntimeValueBool":
      return String(value.toBool());
    case "RuntimeValueInt":
      return `{"#bigint":"${value.toInt()}"}`;
    case "RuntimeValueStr":
      return JSON.stringify(value.toStr());
  }
  return (value[TEXT] ??= composite(value));
}

function composite(value: RuntimeValue): string {
  switch (value.constructor.name) {
    case "RuntimeValueTupleOrList": {
      const items = value.toList().toArray().map(canonical).join();
      return "kind" in value && value.kind === "Tup" ? `{"#tup":[${items}]}` : `[${items}]`;
    }
    case "RuntimeValueRecord": {
      const fields: string[] = [];
      value.toOrderedMap().forEach((field, name) => fields.push(`"${name}":${canonical(field)}`));
      return `{${fields.sort().join()}}`;
    }
    case "RuntimeValueVariant": {
      const [tag, payload] = value.toVariant();
      return `{"tag":${JSON.stringify(tag)},"value":${canonical(payload)}}`;
    }
    case "RuntimeValueMap": {
      const pairs: string[] = [];
      value.toMap().forEach((item, key) => pairs.push(`[${canonical(key)},${canonical(item)}]`));
      return `{"#map":[${pairs.sort().join()}]}`;
    }
    case "RuntimeValueSet":
    case "RuntimeValueInterval":
    case "RuntimeValueCrossProd":
    case "RuntimeValuePowerset":
    case "RuntimeValueMapSet":
      if (value.cardinality().isLeft()) throw new SpecError("a variable holds an infinite set");
      return `{"#set":[${[...new Set(Array.from(value, canonical))].sort().join()}]}`;
    case "RuntimeValueInfSet":
      return `{"#unserializable":"${"kind" in value && value.kind === "Nat" ? "Nat" : "Int"}"}`;
    default:
      throw new SpecError(`a variable holds a value with no ITF form (${value.constructor.name})`);
  }
}
