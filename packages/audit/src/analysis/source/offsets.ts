/** Changes every offset in a tree that was parsed from a part of a file. */
export function moved<T extends object>(tree: T, move: (offset: number) => number): T {
  // A set, since a shorthand property's key and value may be one object.
  const all = new Set<object>([tree]);
  for (const each of all) {
    if ("start" in each && "end" in each) {
      each.start = move(Number(each.start));
      each.end = move(Number(each.end));
    }
    for (const child of Object.values(each))
      if (typeof child === "object" && child !== null) all.add(child);
  }
  return tree;
}
