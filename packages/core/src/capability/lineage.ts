// Where a capability comes from, for a wrapper that shares something among relatives. These give
// answers and tokens, and nothing that can be changed.
import { servedBy, type Use } from "../decision/use.js";
import { freeze } from "../intrinsics.js";
import { each, map, reverse, toArray } from "../list.js";
import { holds } from "../permissions/order.js";
import { listen } from "../restriction/control.js";
import { membersOf, type Cap } from "./cap.js";
import type { Admits } from "./scope.js";

/** One token for all that get the permission from one grant. A mixture of grants is its own. */
export function grantOf(cap: Cap, permission: string): object {
  let token: object | undefined;
  each(membersOf(cap), ({ permissions, grant }) => {
    if (holds(permissions, permission)) token = !token || token === grant ? grant : cap;
  });
  return token ?? cap;
}

/** Stands for one restriction. It calls `listener` when that ends, until the result is called. */
export type Ending = (listener: () => void) => () => void;

/** The restrictions whose end would close what this use has opened, oldest first. */
export function endingsOf(use: Use): Ending[] {
  const found: Ending[] = [];
  each(servedBy(use), (control) => {
    if (control.keepOpen) return;
    found[found.length] = control.token ??= freeze<Ending>((call) => listen(control, call));
  });
  return found;
}

/** The scopes of each member, oldest first. `undefined` for a member that lacks the permission. */
export function scopesOf(cap: Cap, permission: string): (Admits[] | undefined)[] {
  return toArray(
    map(membersOf(cap), ({ permissions, scopes }) =>
      holds(permissions, permission)
        ? toArray(reverse(map(scopes, ({ admits }) => admits)))
        : undefined,
    ),
  );
}
