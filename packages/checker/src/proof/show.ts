import { variable } from "../symbolic/quantifier.js";
import type { SetValue, Value } from "../symbolic/value.js";
import type { Model } from "./solver.js";

/** A value of a model, as Quint text. `...` stands for the elements of a range that is not listed. */
export function show(value: Value, model: Model, texts: readonly string[]): string {
  const inner = (item: Value): string => show(item, model, texts);
  const list = (set: SetValue, format: (element: Value) => string): string => {
    const items = set.families(variable).flatMap(({ bound, when, element }) => {
      if (bound.length > 0) return ["..."];
      return model.holds(when) ? [format(element)] : [];
    });
    return [...new Set(items)]
      .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
      .join(", ");
  };
  switch (value.kind) {
    case "bool":
      return String(model.holds(value.term));
    case "int":
      return String(model.number(value.term));
    case "str": {
      const code = model.number(value.term);
      let other = `s${code}`;
      while (texts.includes(other)) other += "_";
      return `"${texts[Number(code)] ?? other}"`;
    }
    case "tuple":
      return `(${[...value.fields.values()].map(inner).join(", ")})`;
    case "record":
      return `{ ${[...value.fields].map(([name, item]) => `${name}: ${inner(item)}`).join(", ")} }`;
    case "sum": {
      const found = [...value.variants].find(([, { when }]) => model.holds(when));
      if (found === undefined) return "?";
      const payload = inner(found[1].payload);
      return payload === "()" ? found[0] : `${found[0]}(${payload})`;
    }
    case "list":
      return `[${value.items
        .slice(0, Number(model.number(value.length)))
        .map(inner)
        .join(", ")}]`;
    case "set":
      return `Set(${list(value, inner)})`;
    case "map":
      return `Map(${list(value.keys, (key) => `${inner(key)} -> ${inner(value.at(key))}`)})`;
    default:
      return "?";
  }
}
