export const lastSegment = (name: string): string => name.split("::").at(-1) ?? name;

/** Full variable name to the name that drivers see: without the instance prefix, if unambiguous. */
export function shortNames(vars: readonly string[]): Map<string, string> {
  const names = [...new Set(vars)];
  return new Map(
    names.map((name) => {
      const short = lastSegment(name);
      const shared = names.some((other) => other !== name && lastSegment(other) === short);
      return [name, shared || name.startsWith("mbt::") ? name : short];
    }),
  );
}

export function findLabel(vars: readonly string[]): string | undefined {
  return [...shortNames(vars)].find(([, short]) => short === "last")?.[0];
}
