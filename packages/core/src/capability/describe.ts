import { map, toArray, type List } from "../list.js";
import type { Member } from "./member.js";

const MAX_SHOWN = 8;

function joined(items: string[], separator: string): string {
  const rest = items.length - MAX_SHOWN;
  return (rest > 0 ? [...items.slice(0, MAX_SHOWN), `${rest} more`] : items).join(separator);
}

function describeMember(m: Member): string {
  const scopes = toArray(map(m.scopes, (scope) => scope.name)).reverse();
  const controls = toArray(map(m.controls, (control) => control.name)).reverse();
  return (
    toArray(m.permissions).sort().join(", ") +
    (m.scopes ? ` within ${joined(scopes, " and ")}` : "") +
    (m.controls ? ` (${joined(controls, ", ")})` : "")
  );
}

/** For instance `fs.read within dir("./data") (revocable) | net.connect`. */
export function describe(members: List<Member>): string {
  // Only text goes into an array: a replaced array method could edit a member that it was shown.
  const texts = toArray(map(members, (m) => (m.permissions ? describeMember(m) : "")));
  return joined(texts.filter(Boolean), " | ") || "nothing";
}
