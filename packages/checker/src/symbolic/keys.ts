import { merge } from "./merge.js";
import { combinations } from "./sets.js";
import { TRUE, and, every, some, symbol, type Term } from "./term.js";
import { Untranslatable, type Value } from "./value.js";

/** A value as the arguments of an unknown function. Each choice of variants has its own function. */
interface Key {
  readonly when: Term;
  readonly variants: string;
  readonly args: readonly Term[];
}

export const NESTED = "a set or map inside an element of an unknown set, or inside a key";

function keysOf(value: Value): Key[] {
  if (value.kind === "none") return [];
  if ("term" in value) return [{ when: TRUE, variants: "", args: [value.term] }];
  if (value.kind === "sum") {
    return [...value.variants].flatMap(([label, { when, payload }]) =>
      keysOf(payload).map((key) => ({
        when: and(when, key.when),
        variants: `|${label}${key.variants}`,
        args: key.args,
      })),
    );
  }
  if (value.kind === "list")
    throw new Untranslatable("a list in a set or map that has no fixed list of candidates");
  if (!("fields" in value)) throw new Untranslatable(NESTED);
  // Equal records may list their fields in different orders.
  const fields = [...value.fields].sort(([a], [b]) => (a < b ? -1 : 1));
  return combinations(fields.map(([, item]) => keysOf(item))).map((row) => ({
    when: every(row.map(({ when }) => when)),
    variants: row.map(({ variants }) => variants).join(""),
    args: row.flatMap(({ args }) => args),
  }));
}

/** Whether the unknown relation `name` holds of `outer` and the value. */
export function related(name: string, outer: readonly Term[], value: Value): Term {
  return some(
    keysOf(value).map(({ when, variants, args }) =>
      and(when, symbol(`${name}{${variants}}`, "bool", [...outer, ...args])),
    ),
  );
}

/** The unknown that `make` gives for a key. Equal keys give equal values. */
export function lookUp(
  name: string,
  outer: readonly Term[],
  key: Value,
  make: (name: string, args: readonly Term[]) => Value,
): Value {
  return merge(
    keysOf(key).map(({ when, variants, args }) => [
      when,
      make(`${name}[${variants}]`, [...outer, ...args]),
    ]),
  );
}
