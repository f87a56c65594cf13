import { each, prepend, reverse, some, type List } from "../list.js";
import { membersOf, mint, type Cap } from "./cap.js";
import type { Member } from "./member.js";

/**
 * The same capability without members that hold nothing, which narrowing and combining in turn
 * would multiply. One stays if no other has its restrictions, so that its logs hear of refusals.
 */
export function withoutEmptyMembers(cap: Cap): Cap {
  const members = membersOf(cap);
  let kept: List<Member>;
  each(members, (m) => {
    if (m.permissions) kept = prepend(m, kept);
  });
  each(members, (m) => {
    if (!m.permissions && !some(kept, (other) => other.controls === m.controls))
      kept = prepend(m, kept);
  });
  return mint(reverse(kept));
}
