import { CapError } from "../errors.js";
import { each, prepend, type List } from "../list.js";
import { add, meet } from "../permissions/order.js";
import { currentMoment, graver, type Control } from "../restriction/control.js";
import type { Refusal } from "../restriction/types.js";
import type { ScopeRule } from "./scope.js";

/** How many scopes and restrictions can be stacked on one grant. */
const MAX_DEPTH = 1000;

/**
 * One way in which a capability may allow a use: permissions with their own scopes and
 * restrictions, newest first. A capability has several after `combine`. Nothing points from a
 * parent to what was derived from it, so a dropped capability is collected.
 */
export interface Member {
  /** An empty token that all descendants of one grant have in common. */
  readonly grant: object;
  readonly permissions: List<string>;
  readonly scopes: List<ScopeRule>;
  readonly controls: List<Control>;
  /** Those of `controls` that must be called on every use. */
  readonly active: List<Control>;
  readonly depth: number;
  /** The ending among `controls`, as of the moment `endingAt`. */
  ending: Refusal | undefined;
  endingAt: number;
  /** The latest call of `combine` that took it, which spares that a search for repeats. */
  mark: number;
}

function member(
  grant: object,
  permissions: List<string>,
  scopes?: List<ScopeRule>,
  controls?: List<Control>,
  active?: List<Control>,
  depth = 0,
): Member {
  if (depth > MAX_DEPTH) {
    throw new CapError(
      "ERR_CAP_ARGUMENT",
      `A capability's depth is limited to ${MAX_DEPTH} scopes and restrictions. Derive from an earlier one.`,
    );
  }
  return {
    grant,
    permissions,
    scopes,
    controls,
    active,
    depth,
    ending: undefined,
    endingAt: -1,
    mark: 0,
  };
}

export function granted(permissions: List<string>): Member {
  return member({}, permissions);
}

export function narrowed(m: Member, to: List<string>): Member {
  return member(m.grant, meet(m.permissions, to), m.scopes, m.controls, m.active, m.depth);
}

export function scoped(m: Member, scope: ScopeRule): Member {
  const permissions = meet(m.permissions, prepend(scope.family, undefined));
  return member(m.grant, permissions, prepend(scope, m.scopes), m.controls, m.active, m.depth + 1);
}

export function controlled(m: Member, control: Control): Member {
  const active = control.isActive ? prepend(control, m.active) : m.active;
  return member(
    m.grant,
    m.permissions,
    m.scopes,
    prepend(control, m.controls),
    active,
    m.depth + 1,
  );
}

/** Every permission that some member holds. */
export function heldBy(members: List<Member>): List<string> {
  let held: List<string>;
  each(members, (m) => each(m.permissions, (permission) => (held = add(held, permission))));
  return held;
}

/** The gravest ending among a member's restrictions, if one has ended. */
export function endingOf(m: Member): Refusal | undefined {
  const moment = currentMoment();
  if (m.endingAt !== moment) {
    let ending: Refusal | undefined;
    for (let list = m.controls; list; list = list.tail) ending = graver(ending, list.head.ending);
    m.ending = ending;
    m.endingAt = moment;
  }
  return m.ending;
}
