import { map, some } from "../list.js";
import { membersOf, mint, type Cap } from "./cap.js";
import type { Recipe, ScopeRule } from "./scope.js";

/**
 * The same capability, in which every scope that this maker did not make refuses everything. It is
 * for a kind of target that other scopes were not written for, and might admit by accident.
 */
export function heedingOnly(cap: Cap, { module, maker }: Omit<Recipe, "data">): Cap {
  const isOther = ({ recipe }: ScopeRule): boolean =>
    recipe?.module !== module || recipe.maker !== maker;
  const closed = (rule: ScopeRule): ScopeRule =>
    isOther(rule) ? { ...rule, admits: () => false } : rule;
  const members = membersOf(cap);
  if (!some(members, ({ scopes }) => some(scopes, isOther))) return cap;
  return mint(map(members, (m) => ({ ...m, scopes: map(m.scopes, closed) })));
}
