// A loader hook. A module that is imported with a query gets its own copies of the packages too.
import type { ResolveHook } from "node:module";

export const resolve: ResolveHook = async (specifier, context, next) => {
  const found = await next(specifier, context);
  const query = /\?fresh=\d+$/.exec(context.parentURL ?? "")?.[0];
  return query && /\/sandbox[^/]*\/packages\/[^/]+\/(drivers\/)?dist\/.*\.js$/.test(found.url)
    ? { ...found, url: found.url + query }
    : found;
};
