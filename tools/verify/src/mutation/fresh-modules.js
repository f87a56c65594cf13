export const resolve = async (specifier, context, next) => {
    const found = await next(specifier, context);
    const query = /\?fresh=\d+$/.exec(context.parentURL ?? "")?.[0];
    return query && /\/sandbox[^/]*\/packages\/[^/]+\/(drivers\/)?dist\/.*\.js$/.test(found.url)
        ? { ...found, url: found.url + query }
        : found;
};
