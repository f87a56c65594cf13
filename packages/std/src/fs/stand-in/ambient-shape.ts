// Looks at the real `node:fs` to copy its shape, and calls nothing in it.
import nodeFs from "node:fs";

/** The members of `node:fs` that do no I/O, and lead to none. */
export function inertMembers(): object {
  const { constants, Stats, Dirent } = nodeFs;
  const { F_OK, R_OK, W_OK, X_OK } = constants;
  const toUnixTimestamp: unknown = Reflect.get(nodeFs, "_toUnixTimestamp");
  return { constants, Stats, Dirent, F_OK, R_OK, W_OK, X_OK, _toUnixTimestamp: toUnixTimestamp };
}

/** Keeps the members that this version of Node has, since libraries test for them, and names them. */
function shapedLike(model: object, members: object): object {
  const kept = Object.entries(members).filter(([name]) => name in model);
  for (const [name, member] of kept) {
    if (typeof member === "function" && member.name === "")
      Object.defineProperty(member, "name", { value: name });
  }
  return Object.fromEntries(kept);
}

export const shapedLikeFs = (members: object): object => shapedLike(nodeFs, members);
export const shapedLikePromises = (members: object): object => shapedLike(nodeFs.promises, members);

/** `util.promisify` finds the names of these functions' two results under a symbol of Node's. */
export function nameResults(fs: Readonly<Record<string, unknown>>): void {
  for (const name of ["read", "readv", "write", "writev"] as const) {
    for (const key of Object.getOwnPropertySymbols(nodeFs[name]))
      Reflect.set(fs[name] as object, key, Reflect.get(nodeFs[name], key));
  }
}
