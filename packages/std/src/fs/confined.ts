import nodeFs from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { promisify } from "node:util";
import { CapError, type Cap } from "@capward/core";
import { checkCap } from "../gated.js";
import { invalidType } from "../options.js";
import { promiseForm, syncForm, type Operation } from "./call/forms.js";
import { descriptors, type Descriptor, type Done } from "./open/descriptor.js";
import { streamMembers } from "./open/streams.js";
import { DescriptorTable } from "./open/table.js";
import { watch } from "./open/watch.js";
import { openDescriptor } from "./operations/open.js";
import { operations } from "./operations/table.js";
import { child } from "./paths/rules.js";
import { native, pathText } from "./paths/text.js";

type Loose = (...args: unknown[]) => unknown;
type Absent = "watchFile" | "unwatchFile" | "openAsBlob" | "lchmod" | "lchmodSync" | "Dir";

/** The shape of `node:fs`, without the few members that cannot be confined. */
export type ConfinedFs = Omit<typeof nodeFs, Absent | "glob" | "globSync">;

/** Which arguments are paths, where it is not the first alone. A link's text is none. */
const PATHS: Record<string, readonly number[]> = {
  copyFile: [0, 1],
  cp: [0, 1],
  link: [0, 1],
  rename: [0, 1],
  symlink: [1],
};

function withCallback(run: (...args: unknown[]) => Promise<unknown>): Loose {
  return (...args) => {
    const done = args.pop() as Done;
    if (typeof done !== "function") throw invalidType("cb", "of type function");
    // Outside the promise, so that a callback that throws is an uncaught exception, as in Node.
    run(...args).then(
      (value) => process.nextTick(() => (value === undefined ? done(null) : done(null, value))),
      (error: unknown) => process.nextTick(done, error),
    );
  };
}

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
  // Where Node takes a number in place of a path, only one of this object's own will do.
  const standIn = (number: number): object => {
    const handle = {};
    descriptors.set(handle, table.get(number, "read"));
    return handle;
  };
  const prepared = (name: string, args: unknown[]): unknown[] =>
    args.map((arg, i) =>
      !(PATHS[name] ?? [0]).includes(i)
        ? arg
        : typeof arg === "number"
          ? standIn(arg)
          : rooted(arg),
    );
  const forms = (
    name: string,
    operation: Operation,
  ): [Loose, (...args: unknown[]) => Promise<unknown>] => {
    const [now, later] = [syncForm(operation), promiseForm(operation)];
    return [
      (...args) => now(cap, ...prepared(name, args)),
      async (...args) => later(cap, ...prepared(name, args)),
    ];
  };

  const fs: Record<string, unknown> = table.functions();
  const promises: Record<string, unknown> = { constants: nodeFs.constants };
  for (const [name, operation] of Object.entries(operations)) {
    const [now, later] = forms(name, operation);
    Object.assign(fs, { [name]: withCallback(later), [`${name}Sync`]: now });
    if (name !== "exists") promises[name] = later;
  }
  promises["watch"] = (path: unknown, how: unknown) => watch(cap, rooted(path), how);
  for (const name of ["realpath", "realpathSync"])
    Object.assign(fs[name] as Loose, { native: fs[name] });
  // `util.promisify` finds the names of these functions' two results under a symbol of Node's.
  for (const name of ["read", "readv", "write", "writev"] as const) {
    for (const key of Object.getOwnPropertySymbols(nodeFs[name]))
      Reflect.set(fs[name] as Loose, key, Reflect.get(nodeFs[name], key));
  }

  const [openNow, openLater] = forms("open", openDescriptor);
  const [existsNow, existsLater] = forms("exists", operations.exists);
  const exists = (path: unknown): Promise<unknown> => existsLater(path).catch(() => false);
  return Object.assign(fs, {
    promises,
    constants: nodeFs.constants,
    Stats: nodeFs.Stats,
    Dirent: nodeFs.Dirent,
    open: withCallback(async (...args) => table.add((await openLater(...args)) as Descriptor)),
    openSync: (...args: unknown[]) => table.add(openNow(...args) as Descriptor),
    // Node's two never fail, and libraries probe parent directories with them.
    exists: Object.assign(
      (path: unknown, done: (found: unknown) => void) => void exists(path).then(done),
      { [promisify.custom]: exists },
    ),
    existsSync(path: unknown) {
      try {
        return existsNow(path);
      } catch {
        return false;
      }
    },
    ...streamMembers(cap, table, rooted),
    watch: (path: unknown, ...rest: unknown[]) => watch(cap, rooted(path), ...rest),
  }) as unknown as ConfinedFs;
}
