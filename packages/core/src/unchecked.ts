// The one back door, for `@capward/threads` and `@capward/sandbox` alone. It lays a capability open, and whoever imports
// it can lift any restriction. It is not public API, and may change in any release.
import { membersOf, mint, type Cap } from "./capability/cap.js";
import { controlled, narrowed, scoped } from "./capability/member.js";
import type { ScopeRule } from "./capability/scope.js";
import { fromArray, toArray } from "./list.js";
import type { Control } from "./restriction/control.js";

export { ruleOf, type Recipe, type ScopeRule } from "./capability/scope.js";
export { appointGuardian, type Guardian } from "./custody.js";
export { startRefundable } from "./decision/refund.js";
export { MEMBER } from "./decision/request.js";
export { endWithAll } from "./decision/use.js";
export { listen, newControl, type Control } from "./restriction/control.js";
export type { Counter, LogInlet, Portable } from "./restriction/portable.js";

/** One member of a capability, oldest scope and restriction first. */
export interface Part<S = ScopeRule, C = Control> {
  readonly permissions: readonly string[];
  readonly scopes: readonly S[];
  readonly controls: readonly C[];
}

export function takeApart(cap: unknown): Part[] {
  return toArray(membersOf(cap)).map((m) => ({
    permissions: toArray(m.permissions),
    scopes: toArray(m.scopes).reverse(),
    controls: toArray(m.controls).reverse(),
  }));
}

/** Derives a capability with these members from `base`, so that it too descends from a root. */
export function assemble(base: Cap, parts: readonly Part[]): Cap {
  const members = toArray(membersOf(base)).flatMap((start) =>
    parts.map(({ permissions, scopes, controls }) =>
      controls.reduce(controlled, scopes.reduce(scoped, narrowed(start, fromArray(permissions)))),
    ),
  );
  return mint(fromArray(members));
}
