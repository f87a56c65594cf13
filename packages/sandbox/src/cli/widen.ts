// A command stops at its first refusal. A flag for that one file would only lead to the next.
import path from "node:path";
import { cautionAboutPath, TOOLS } from "./caution.js";
import { ancestorsOf, belowHome, contains, statsOf, written } from "./paths.js";
import { isPrintable } from "./text.js";

const CODE = /(\.([cm]?[jt]sx?|node|py|pyc|so)|\/(package\.json|pyvenv\.cfg))$/;
const has = (directory: string, name: string): boolean => !!statsOf(`${directory}/${name}`);

/** The outermost directory of this name on the path. */
function outermostNamed(name: string, target: string): string | undefined {
  return [target, ...ancestorsOf(target)].findLast((one) => path.basename(one) === name);
}

/** What is likely to be read along with the path, best first. */
function readWith(target: string): (string | undefined)[] {
  const [cwd, above, parent] = [process.cwd(), ancestorsOf(target), path.dirname(target)];
  const git = outermostNamed(".git", target);
  if (git) return [contains(path.dirname(git), cwd) ? path.dirname(git) : undefined, git];
  const inHome = belowHome(target) ?? "";
  const tool = TOOLS.exec(inHome)?.[0];
  if (tool) return [target.slice(0, -inHome.length) + tool];

  const stats = statsOf(target);
  const modules = outermostNamed("node_modules", target);
  const isInstalledProgram = /\/(bin|shims)$/.test(parent) && !!stats && (stats.mode & 0o111) !== 0;
  const own = contains(cwd, parent) && !stats?.isDirectory() ? parent : undefined;
  if (!modules && !isInstalledProgram && !CODE.test(target)) return [own];
  return [
    above.find((one) => has(one, "pyvenv.cfg")),
    // The packages of a workspace find their dependencies at its top.
    ...above.filter((one) => has(one, "package.json") && has(one, "node_modules")).reverse(),
    modules && path.dirname(modules),
    modules,
    above.find((one) => has(one, "package.json")),
    isInstalledProgram ? path.dirname(parent) : undefined,
    own && cwd,
    stats?.isDirectory() ? undefined : parent,
  ];
}

function writtenWith(target: string): (string | undefined)[] {
  const tree = outermostNamed(".git", target) ?? outermostNamed("node_modules", target);
  // A new name is often a random one, and is seldom the only one.
  return [tree, statsOf(target) ? undefined : path.dirname(target)];
}

/** A flag takes no "*", and only some shells can spell what is not printable. */
export function canPaste(target: string): boolean {
  return !written(target).includes("*") && isPrintable(written(target));
}

const mayBeRandom = (target: string): boolean => /[\dA-Z]/.test(path.basename(target));

/** The path that a flag should name so as to allow `target`. It may still call for caution. */
export function widened(verb: "read" | "write", target: string): string {
  const isSafe = (one: string | undefined): one is string =>
    one !== undefined && canPaste(one) && !cautionAboutPath(verb, one);
  const isNew = verb === "write" && !statsOf(target);
  // A directory is no way round the caution about a file in it.
  const wider = cautionAboutPath(verb, target)
    ? undefined
    : (verb === "read" ? readWith(target) : writtenWith(target)).find(isSafe);
  const nearest = [target, ...ancestorsOf(target)].slice(isNew && mayBeRandom(target) ? 1 : 0);
  return wider ?? nearest.find(canPaste) ?? "/";
}
