import type nodeFs from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { CapError, type Cap } from "@capward/core";
import { checkCap } from "../gated.js";
import { constants } from "./call/ambient.js";
import { isRecord, settled } from "./call/arguments.js";
import { validateArgumentsAsync } from "./call/validate.js";
import { Dir } from "./open/directory.js";
import { statWatching } from "./open/stat-watcher.js";
import { streamMembers } from "./open/streams.js";
import { DescriptorTable } from "./open/table.js";
import { watch } from "./open/watch.js";
import { child } from "./paths/rules.js";
import { native, pathText } from "./paths/text.js";
import {
  inertMembers,
  nameResults,
  shapedLikeFs,
  shapedLikePromises,
} from "./stand-in/ambient-shape.js";
import { conveniences } from "./stand-in/conveniences.js";
import { pathCalls } from "./stand-in/path-calls.js";

type Absent = "lchmod" | "glob" | "mkstemp";

/** The shape of `node:fs`, without the few members that cannot be confined. */
export type ConfinedFs = Omit<typeof nodeFs, Absent | `${Absent}Sync`>;

/**
 * An object with the shape of `node:fs` (callbacks, sync and `.promises`) that does only what `cap`
 * allows, for libraries that accept one. Relative paths start at `cwd`, if it is given.
 *
 * @example
 * await git.init({ fs: confinedFs(cap), dir: "./repo" });
 */
export function confinedFs(
  cap: Cap<"fs.read"> | Cap<"fs.write">,
  options: { readonly cwd?: string | URL } = {},
): ConfinedFs {
  checkCap(cap);
  const { cwd: given } = options;
  const text = pathText(given);
  if (given !== undefined && !text) throw CapError.argument("cwd", "a path", given);
  const cwd = text && (isAbsolute(text) ? text : resolve(text));
  const rooted = (path: unknown): unknown => {
    const written = cwd && pathText(path);
    return cwd && written && !isAbsolute(written) ? native(child(cwd, written)) : path;
  };

  const table = new DescriptorTable();
  const { fs, promises } = pathCalls(cap, rooted, table);
  const more = conveniences(fs, promises);
  nameResults(fs);
  return shapedLikeFs({
    ...inertMembers(),
    ...fs,
    ...more.fs,
    ...statWatching(cap, rooted),
    Dir,
    ...streamMembers(cap, table, rooted),
    watch: (path: unknown, ...rest: unknown[]) => watch(cap, rooted(path), ...rest),
    promises: shapedLikePromises({
      ...promises,
      ...more.promises,
      constants,
      async *watch(...given: unknown[]) {
        const [path, how] = settled("watch", given);
        // Node's recursive watcher would wait for ever on a path that is not there.
        const isDeep = isRecord(how) && how["recursive"] === true;
        await validateArgumentsAsync("watch", [path, isDeep ? { ...how, recursive: false } : how]);
        yield* watch(cap, rooted(path), how);
      },
    }),
  }) as ConfinedFs;
}
