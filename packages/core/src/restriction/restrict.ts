import { membersOf, mint, type Cap } from "../capability/cap.js";
import { controlled } from "../capability/member.js";
import { map } from "../list.js";
import type { Permission } from "../permissions/types.js";
import { end, fixed, newControl } from "./control.js";
import type { Refusal, Restriction } from "./types.js";

/**
 * Attaches a stateful restriction, which can only refuse more. `end` refuses every later use of the
 * new capability and its descendants, and closes what is open through them.
 *
 * @example
 * const { cap: daytime } = restrict(cap, {
 *   name: "office hours",
 *   check: () => (isOpen() ? undefined : { code: "ERR_CAP_UNAPPROVED", reason: "it is night" }),
 * });
 */
export function restrict<P extends Permission>(
  cap: Cap<P>,
  restriction: Restriction,
): { readonly cap: Cap<P>; readonly end: (refusal: Refusal) => void } {
  const members = membersOf(cap);
  const control = newControl(restriction);
  return {
    cap: mint(map(members, (m) => controlled(m, control))),
    end: (refusal) => end(control, fixed(refusal)),
  };
}
