import { serialOf } from "../identity.js";
import { map, prepend, toArray, type List } from "../list.js";
import { holds, meet } from "../permissions/order.js";
import type { Member } from "./member.js";

const MAX_SHOWN = 8;
const MAX_LENGTH = 300;

/** A scope's name may list thousands of targets. The cut splits no pair of surrogates. */
function clipped(text: string): string {
  if (text.length <= MAX_LENGTH) return text;
  return `${text.slice(0, MAX_LENGTH).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

function joined(items: string[], separator: string): string {
  const rest = items.length - MAX_SHOWN;
  return (rest > 0 ? [...items.slice(0, MAX_SHOWN), `${rest} more`] : items).join(separator);
}

function describeMember(m: Member, permissions: List<string>): string {
  const scopes = toArray(map(m.scopes, (scope) => clipped(scope.name))).reverse();
  const controls = toArray(map(m.controls, (control) => control.name)).reverse();
  return (
    clipped(toArray(permissions).sort().join(", ")) +
    (m.scopes ? ` within ${joined(scopes, " and ")}` : "") +
    (m.controls ? ` (${joined(controls, ", ")})` : "")
  );
}

function describeEach(members: List<Member>, shownOf: (m: Member) => List<string>): string {
  // Only text goes into an array: a replaced array method could edit a member that it was shown.
  const texts = map(members, (m) => {
    const shown = shownOf(m);
    return shown ? describeMember(m, shown) : "";
  });
  return joined(toArray(texts).filter(Boolean), " | ");
}

/** For instance `fs.read within dir("./data") (revocable) | net.connect`. */
export function describe(members: List<Member>): string {
  return describeEach(members, (m) => m.permissions) || "nothing";
}

/**
 * What is held in the family of `permission`. A refusal may reach a client, who should not learn
 * of hosts and programs by asking for a file.
 */
export function describeFamily(members: List<Member>, permission: string): string {
  const [family = permission] = permission.split(".");
  const whole = prepend(family, undefined);
  // Everything meets "*", so asking for it would list all.
  const shownOf = ({ permissions }: Member): List<string> =>
    family === "*" && !holds(permissions, family) ? undefined : meet(permissions, whole);
  return describeEach(members, shownOf) || `no ${family} permission`;
}

/** The same text for two capabilities only if they share their very scopes and restrictions. */
export function identify(members: List<Member>): string {
  const texts = map(members, (m) => {
    const scopes = toArray(map(m.scopes, (scope) => ` within ${scope.name} ${serialOf(scope)}`));
    const controls = toArray(map(m.controls, (control) => ` restriction ${serialOf(control)}`));
    const permissions = toArray(m.permissions).sort().join(", ") || "nothing";
    return permissions + scopes.reverse().join("") + controls.reverse().join("");
  });
  return `holds ${toArray(texts).join(" | ")}`;
}
