const module = new URL("./recipes.js", import.meta.url).href;

/** How a worker remakes one of this package's scopes. */
export function recipe(
  maker: string,
  data?: unknown,
): { module: string; maker: string; data: unknown } {
  return { module, maker, data };
}
