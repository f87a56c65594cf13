import type { Dirent } from "node:fs";
import { join } from "node:path";
import { ambient, type Task } from "../call/ambient.js";
import { reached, type Call } from "../call/call.js";
import { READ } from "../call/flags.js";
import { hidesPaths, isUnlisted } from "../hidden.js";
import { child } from "../paths/rules.js";
import { encoded } from "../paths/text.js";
import { beneath, object } from "../resolve/locate.js";
import { at, type Place } from "../resolve/place.js";
import { entryName, LISTING } from "../resolve/walk.js";
import { fileOptions } from "./file-options.js";

/** Makes an entry that was read through a descriptor name its parent as the caller did. */
export function rehomed<T extends Dirent<string | Buffer>>(found: T, parentPath: unknown): T {
  return Object.assign(found, { parentPath }, Object.hasOwn(found, "path") && { path: parentPath });
}

/** Whether an entry of this directory, read with `LISTING`, is one that the caller may be told of. */
export function isListed({ cap, use }: Call, directory: Place, found: Dirent<Buffer>): boolean {
  return !hidesPaths(cap) || !isUnlisted(cap, use, child(directory.real, entryName(found)));
}

/** An entry that was read with `LISTING`, with its name in the caller's encoding. */
export function recoded(found: Dirent<Buffer>, encoding: unknown): Dirent<string | Buffer> {
  return Object.assign(found, { name: encoded(entryName(found), encoding) });
}

export function* readdir(call: Call, path: unknown, given: unknown): Task<unknown[]> {
  const options = fileOptions(given);
  if (call.isUnscoped(READ, path))
    return yield* ambient<unknown[]>(call.sync, "readdir", path, options);

  const { encoding, withFileTypes, recursive } = options;
  const top = yield* object(call, call.begin(READ, path));
  call.willOpen(recursive ? 2 : 1);
  const via = call.enter(top, READ, "scandir");
  if (!recursive && hidesPaths(call.cap)) {
    const all = yield* call.act<Dirent<Buffer>[]>([top.written], "readdir", via, LISTING);
    const listed = all
      .filter((found) => isListed(call, top, found))
      .map((found) => recoded(found, encoding));
    return listed.map((found) => (withFileTypes ? rehomed(found, path) : found.name));
  }
  if (!recursive) {
    const listed = yield* call.act<Dirent[]>([top.written], "readdir", via, options);
    return withFileTypes ? listed.map((found) => rehomed(found, path)) : listed;
  }

  const results: unknown[] = [];
  const queue = [{ relative: "", above: [] as string[] }];
  function* list(place: Place, relative: string, above: string[]): Task<void> {
    for (const found of yield* call.act<Dirent<Buffer>[]>(
      [place.written],
      "readdir",
      reached(place, "scandir"),
      LISTING,
    )) {
      if (!isListed(call, place, found)) continue;
      const name = entryName(found);
      const below = join(relative, name);
      // Node follows links to directories here, unless it is asked for types.
      if (found.isDirectory() || (found.isSymbolicLink() && !withFileTypes))
        queue.push({ relative: below, above });
      results.push(
        withFileTypes
          ? rehomed(Object.assign(found, { name: encoded(name, encoding) }), place.written)
          : encoded(below, encoding),
      );
    }
  }
  function* descend(relative: string, above: string[]): Task<void> {
    const found = relative ? yield* beneath(call, top, child(relative, "")) : top;
    const place = relative ? { ...found, written: join(top.written, relative) } : top;
    // A directory outside the scope is listed by name and not entered. Nor is a loop.
    if (place.failure && /^(ENOENT|ENOTDIR|ELOOP)$/.test(place.failure.error.code ?? "")) return;
    if (above.includes(place.real) || !call.allows(at(place, READ))) return;
    if (relative) call.authorize(at(place, READ));
    yield* list(place, relative, [...above, place.real]);
  }
  for (const { relative, above } of queue) yield* call.step(descend(relative, above));
  return results;
}
