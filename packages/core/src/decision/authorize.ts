import { membersOf, peek, type Cap } from "../capability/cap.js";
import type { Member } from "../capability/member.js";
import { CapError } from "../errors.js";
import { includes, type List } from "../list.js";
import { checkPermission } from "../permissions/names.js";
import type { Permission } from "../permissions/types.js";
import { choose } from "./choose.js";
import { commit } from "./commit.js";
import { Denial } from "./denial.js";
import { refuse } from "./refuse.js";

export function checkTarget(target: unknown): string | undefined {
  if (target === undefined || typeof target === "string") return target;
  throw CapError.argument("target", "a string", target);
}

/**
 * Counts as one use of the capability, or throws a {@link CapError}. Call it to gate a resource of
 * your own.
 *
 * @example
 * function select(cap: Cap<"db.read">, table: string): Row[] {
 *   authorize(cap, "db.read", table);
 *   return database.all(table);
 * }
 */
export function authorize<P extends Permission>(
  cap: Cap<NoInfer<P>>,
  permission: P,
  target?: string,
): void {
  const members = membersOf(cap, permission, target);
  if (!isPlainlyHeld(members.head, permission, target)) decide(members, permission, target);
}

/** The commonest case, kept small enough to inline. A name that is held needs no spelling check. */
function isPlainlyHeld(first: Member, permission: string, target: unknown): boolean {
  return (
    first.depth === 0 &&
    (target === undefined || typeof target === "string") &&
    includes(first.permissions, permission)
  );
}

function decide(members: List<Member>, permission: string, target: string | undefined): void {
  const member = choose(
    members,
    checkPermission(permission),
    checkTarget(target),
    undefined,
    undefined,
  );
  if (member instanceof Denial) throw refuse(members, member, permission, target);
  if (!member.active) return;
  const request = {
    permission,
    target,
    written: target,
    facts: undefined,
    unscoped: false,
    member: undefined,
  };
  commit(members, { head: request, tail: undefined }, undefined, member);
}

/**
 * Whether `authorize` would pass now. It charges and logs nothing, and is false for an imitation.
 *
 * @example
 * const canSave = allows(cap, "fs.write", "./out/report.csv");
 */
export function allows(cap: Cap, permission: Permission, target?: string): boolean {
  const name = checkPermission(permission);
  return !(choose(peek(cap), name, checkTarget(target), undefined, undefined) instanceof Denial);
}
