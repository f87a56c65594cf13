import { some } from "../list.js";
import { membersOf, type Cap } from "./cap.js";
import type { Recipe } from "./scope.js";

/** Whether a use runs no hook, and asks no scope but those that this maker made. */
export function asksOnly(cap: Cap, { module, maker }: Omit<Recipe, "data">): boolean {
  return !some(
    membersOf(cap),
    ({ active, scopes }) =>
      active !== undefined ||
      some(scopes, ({ recipe }) => recipe?.module !== module || recipe.maker !== maker),
  );
}
