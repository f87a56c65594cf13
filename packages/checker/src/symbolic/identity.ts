import { sharing, spend } from "./sharing.js";
import { TRUE, idOf, type Term } from "./term.js";
import type { Value } from "./value.js";

let unlisted = 0;

/**
 * A number that two values share only if they are equal. It is even if the value has no unknown
 * in it, and two such values with different numbers differ. Only for use while terms are shared.
 */
export function identityOf(value: Value & { identity?: number }): number {
  if (value.kind === "none") return -1;
  return (value.identity ??= identify(value));
}

export const isKnown = (value: Value): boolean => identityOf(value) % 2 === 0;

function identify(value: Value): number {
  let isOpen = false;
  const term = (part: Term): string => {
    if (part.kind === "literal") return String(part.value);
    isOpen = true;
    return `?${idOf(part)}`;
  };
  const inner = (part: Value): number => {
    isOpen ||= !isKnown(part);
    return identityOf(part);
  };
  const guarded = (when: Term, text: string | number): string =>
    when === TRUE ? String(text) : `${text}${term(when)}`;

  let parts: string[];
  if ("term" in value) parts = [term(value.term)];
  else if ("fields" in value)
    parts = Array.from(value.fields, ([name, item]) => `${name}:${inner(item)}`).sort();
  else if (value.kind === "sum")
    parts = Array.from(value.variants, ([label, { when, payload }]) =>
      guarded(when, `${label}:${inner(payload)}`),
    ).sort();
  else if (value.kind === "list")
    parts = [term(value.length), ...value.items.map((item) => String(inner(item)))];
  else if (value.kind === "set" && value.members)
    parts = value.members.map(({ when, element }) => guarded(when, inner(element))).sort();
  else if (value.kind === "map" && value.entries)
    parts = value.entries
      .map(({ when, element, item }) => guarded(when, `${inner(element)}:${inner(item)}`))
      .sort();
  else return -3 - 2 * unlisted++;

  const table = sharing()?.identities;
  if (table === undefined) throw new Error("a value has an identity only while terms are shared");
  spend(parts.length);
  const key = `${value.kind} ${parts.join()}`;
  let identity = table.get(key);
  if (identity === undefined) table.set(key, (identity = 2 * table.size + Number(isOpen)));
  return identity;
}
