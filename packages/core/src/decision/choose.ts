import type { Member } from "../capability/member.js";
import type { ScopeRule } from "../capability/scope.js";
import type { CapErrorCode } from "../errors.js";
import { includes, type List } from "../list.js";
import { holds } from "../permissions/order.js";
import { ask, endingOf, graver, type Control } from "../restriction/control.js";
import type { Refusal } from "../restriction/types.js";

export interface Denial {
  readonly code: CapErrorCode;
  readonly reason: string;
  readonly cause?: unknown;
}

const LACKING: Denial = { code: "ERR_CAP_PERMISSION", reason: "", cause: undefined };

// Results beyond the chosen member pass through here, so that an allowed use allocates nothing.
let denial: Denial = LACKING;
let scopeError: unknown;

/** Why the latest `choose` or `isHeld` found no member. Read it at once. */
export function lastDenial(): Denial {
  return denial;
}

/**
 * What a member's restrictions say now. `served` are those that have already let the current call
 * start; the ones among them that only stop new uses are not asked again.
 */
export function refusalOf(m: Member, served: List<Control>): Refusal | undefined {
  let refusal: Refusal | undefined;
  for (let list = served ? m.controls : m.active; list; list = list.tail) {
    const control = list.head;
    if (served && control.keepOpen && includes(served, control)) continue;
    refusal = graver(refusal, control.ending ?? ask(control, control.check));
  }
  return served ? refusal : graver(refusal, endingOf(m));
}

/** Oldest scope first, so that a holder's scope never sees a target that the owner's refuses. */
function admitted(
  scopes: List<ScopeRule>,
  permission: string,
  target: string | undefined,
  facts: unknown,
): boolean {
  if (!scopes) return true;
  if (target === undefined || !admitted(scopes.tail, permission, target, facts)) return false;
  const { admits } = scopes.head;
  try {
    return (admits(target, permission, facts) as unknown) === true;
  } catch (error) {
    scopeError = error;
    return false;
  }
}

/** Whether a member that is in force holds the permission, for some target or other. */
export function isHeld(members: List<Member>, permission: string, served: List<Control>): boolean {
  let refusal: Refusal | undefined;
  for (let list = members; list; list = list.tail) {
    if (!holds(list.head.permissions, permission)) continue;
    const own = refusalOf(list.head, served);
    if (!own) return true;
    refusal = graver(refusal, own);
  }
  denial = refusal ?? LACKING;
  return false;
}

/** The first member that allows the use. It has no effect. */
export function choose(
  members: List<Member>,
  permission: string,
  target: string | undefined,
  facts: unknown,
  served: List<Control>,
): Member | undefined {
  let outOfScope = false;
  let blocked: List<{ readonly scopes: List<ScopeRule>; readonly refusal: Refusal }>;
  scopeError = undefined;
  for (let list = members; list; list = list.tail) {
    const m = list.head;
    if (!holds(m.permissions, permission)) continue;
    let refusal = m.controls && refusalOf(m, served);
    if (!refusal && m.scopes) {
      if (!admitted(m.scopes, permission, target, facts)) {
        outOfScope = true;
        continue;
      }
      // A scope is the user's code, and may have revoked or spent the capability.
      refusal = m.controls && refusalOf(m, served);
    }
    if (!refusal) return m;
    blocked = { head: { scopes: m.scopes, refusal }, tail: blocked };
  }

  // While another member is in force, an ended one explains only the targets that were its own.
  let refusal: Refusal | undefined;
  for (; blocked; blocked = blocked.tail) {
    if (outOfScope && !admitted(blocked.head.scopes, permission, target, facts)) continue;
    refusal = graver(refusal, blocked.head.refusal);
  }
  denial =
    refusal ?? (outOfScope ? { code: "ERR_CAP_SCOPE", reason: "", cause: scopeError } : LACKING);
  return undefined;
}
