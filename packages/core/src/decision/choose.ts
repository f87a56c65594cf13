import { endingOf, type Member } from "../capability/member.js";
import type { ScopeRule } from "../capability/scope.js";
import { includes, type List } from "../list.js";
import { holds } from "../permissions/order.js";
import { ask, graver, type Control } from "../restriction/control.js";
import type { Refusal } from "../restriction/types.js";
import { Denial, denialFor, LACKING, OUT_OF_SCOPE } from "./denial.js";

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
function scopeDenial(
  scopes: List<ScopeRule>,
  permission: string,
  target: string | undefined,
  facts: unknown,
): Denial | undefined {
  if (!scopes) return undefined;
  if (target === undefined) return OUT_OF_SCOPE;
  const older = scopeDenial(scopes.tail, permission, target, facts);
  if (older) return older;
  const { admits } = scopes.head;
  try {
    return (admits(target, permission, facts) as unknown) === true ? undefined : OUT_OF_SCOPE;
  } catch (cause) {
    return new Denial("ERR_CAP_SCOPE", "", cause);
  }
}

/** Why no member that is in force holds the permission, for any target at all. */
export function denialOfAll(
  members: List<Member>,
  permission: string,
  served: List<Control>,
): Denial | undefined {
  let refusal: Refusal | undefined;
  for (let list = members; list; list = list.tail) {
    if (!holds(list.head.permissions, permission)) continue;
    const own = refusalOf(list.head, served);
    if (!own) return undefined;
    refusal = graver(refusal, own);
  }
  return refusal ? denialFor(refusal) : LACKING;
}

let decisions = 0;

/** Differs for each decision, so that the scopes of many members can share one look at the world. */
export function currentDecision(): number {
  return decisions;
}

/** The first member that allows the use, or why there is none. It has no effect. */
export function choose(
  members: List<Member>,
  permission: string,
  target: string | undefined,
  facts: unknown,
  served: List<Control>,
): Member | Denial {
  decisions++;
  let outOfScope: Denial | undefined;
  let blocked: List<{ readonly scopes: List<ScopeRule>; readonly refusal: Refusal }>;
  for (let list = members; list; list = list.tail) {
    const m = list.head;
    if (!holds(m.permissions, permission)) continue;
    let refusal = m.controls && refusalOf(m, served);
    if (!refusal && m.scopes) {
      const denial = scopeDenial(m.scopes, permission, target, facts);
      if (denial) {
        // What a scope threw says more than a plain refusal.
        if (!outOfScope || denial !== OUT_OF_SCOPE) outOfScope = denial;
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
    if (outOfScope && scopeDenial(blocked.head.scopes, permission, target, facts)) continue;
    refusal = graver(refusal, blocked.head.refusal);
  }
  return refusal ? denialFor(refusal) : (outOfScope ?? LACKING);
}
