/** Stands for the exports of `recipes.ts`. It is a name and no URL, since a bundle has no such file. */
export const STD_RECIPES = "@capward/std";

/** How a worker remakes one of this package's scopes. */
export function recipe(
  maker: string,
  data?: unknown,
): { module: string; maker: string; data: unknown } {
  return { module: STD_RECIPES, maker, data };
}
