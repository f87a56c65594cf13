import { at } from "../at.js";
import type { Model } from "../proof/solver.js";
import { calculate } from "../symbolic/integers.js";
import { variable } from "../symbolic/quantifier.js";
import type { Term } from "../symbolic/term.js";
import { Untranslatable, mismatch, type SetValue, type Value } from "../symbolic/value.js";

/** The same model, but quick for many terms that share their parts: Z3 would walk each anew. */
export function remembering(model: Model): Model {
  const known = new Map<Term, boolean | bigint>();
  const holds = (term: Term): boolean => valueOf(term) === true;
  const number = (term: Term): bigint => BigInt(valueOf(term));
  function valueOf(term: Term): boolean | bigint {
    let value = known.get(term);
    if (value === undefined) known.set(term, (value = evaluate(term)));
    return value;
  }
  function evaluate(term: Term): boolean | bigint {
    switch (term.kind) {
      case "literal":
        return term.value;
      case "symbol":
        return term.sort === "bool" ? model.holds(term) : model.number(term);
      case "exists":
        throw new Untranslatable("a counterexample that depends on a set with no fixed bounds");
      case "cases":
        return term.values.at(term.args.findIndex(holds)) ?? 0n;
      case "and":
        return term.args.every(holds);
      case "or":
        return term.args.some(holds);
      case "not":
        return !holds(at(term.args, 0));
      case "ite":
        return valueOf(at(term.args, holds(at(term.args, 0)) ? 1 : 2));
      case "=":
        return valueOf(at(term.args, 0)) === valueOf(at(term.args, 1));
      case "<=":
        return number(at(term.args, 0)) <= number(at(term.args, 1));
      default:
        return calculate(term.kind, number(at(term.args, 0)), number(at(term.args, 1)));
    }
  }
  return { holds, number };
}

/** A value of a model as ITF JSON text, in the form and order that the explorer writes. */
export function itfText(value: Value, model: Model, texts: readonly string[]): string {
  const text = (part: Value): string => itfText(part, model, texts);
  const sorted = (set: SetValue, format: (element: Value) => string): string => {
    const items = set.families(variable).flatMap(({ bound, when, element }) => {
      if (bound.length > 0)
        throw new Untranslatable("a counterexample that holds a set with no fixed bounds");
      return model.holds(when) ? [format(element)] : [];
    });
    return [...new Set(items)].sort().join();
  };
  switch (value.kind) {
    case "bool":
      return String(model.holds(value.term));
    case "int":
      return `{"#bigint":"${model.number(value.term)}"}`;
    case "str": {
      const code = model.number(value.term);
      let other = `s${code}`;
      while (texts.includes(other)) other += "_";
      return JSON.stringify(texts[Number(code)] ?? other);
    }
    case "tuple":
      return `{"#tup":[${[...value.fields.values()].map(text).join()}]}`;
    case "record": {
      const fields = [...value.fields].map(([name, item]) => `"${name}":${text(item)}`);
      return `{${fields.sort().join()}}`;
    }
    case "sum": {
      const found = [...value.variants].find(([, { when }]) => model.holds(when));
      if (found === undefined) throw new Error("a value in Z3's model has no variant");
      return `{"tag":${JSON.stringify(found[0])},"value":${text(found[1].payload)}}`;
    }
    case "list": {
      const items = value.items.slice(0, Number(model.number(value.length)));
      return `[${items.map(text).join()}]`;
    }
    case "set":
      return `{"#set":[${sorted(value, text)}]}`;
    case "map":
      return `{"#map":[${sorted(value.keys, (key) => `[${text(key)},${text(value.at(key))}]`)}]}`;
    default:
      return mismatch("data", value);
  }
}
