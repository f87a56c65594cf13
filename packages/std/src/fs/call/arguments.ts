// Where the arguments of Node's file functions stand. What makes one valid is left to Node.
import { fileURLToPath } from "node:url";
import { snapshot } from "../../options.js";
import { isUint8Array } from "../../realm.js";

const TWO_PATHS = new Set(["copyFile", "cp", "link", "rename", "symlink"]);
const WRITES_DATA = new Set(["writeFile", "appendFile"]);
const TAKES_DESCRIPTOR = new Set(["readFile", ...WRITES_DATA]);
if (Number.parseInt(process.versions.node) < 24) TAKES_DESCRIPTOR.add("truncate");

const OPTIONS_AT = new Map([
  ...["cp", ...WRITES_DATA].map((name) => [name, 2] as const),
  ...["readFile", "readdir", "opendir", "readlink", "realpath", "stat", "lstat", "statfs"]
    .concat("mkdir", "mkdtemp", "rm", "rmdir", "watch")
    .map((name) => [name, 1] as const),
]);

export const isPathAt = (name: string, index: number): boolean =>
  index === 0 || (index === 1 && TWO_PATHS.has(name));

export const isDataAt = (name: string, index: number): boolean =>
  index === 1 && WRITES_DATA.has(name);

export const isOptionsAt = (name: string, index: number): boolean => OPTIONS_AT.get(name) === index;

/** Whether Node's sync and callback forms would take `path` for an open file. */
export const isDescriptor = (name: string, path: unknown): path is number =>
  typeof path === "number" && (path | 0) === path && TAKES_DESCRIPTOR.has(name);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Node also takes a look-alike of a URL. */
export function ownPath(path: unknown): unknown {
  if (!isRecord(path) || isUint8Array(path)) return path;
  return path["href"] && path["protocol"] && !("auth" in path)
    ? fileURLToPath(path as unknown as URL)
    : path;
}

/** The arguments with every getter read once, so that all later steps see the same values. */
export function settled(name: string, args: readonly unknown[]): unknown[] {
  return args.map((arg, index) => {
    if (isPathAt(name, index)) return ownPath(arg);
    return isOptionsAt(name, index) && isRecord(arg) ? snapshot(arg) : arg;
  });
}
