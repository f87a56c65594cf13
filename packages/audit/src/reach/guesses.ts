// What a file may load besides its imports. Each guess errs towards "it can".
import { apiPathOf, isComputedLoad, type Subject } from "../finding/subject.js";
import type { Module } from "../link/modules.js";
import { readText } from "../project/read-text.js";
import type { Finding } from "../types.js";
import type { Contents } from "./contents.js";
import { roleOfPath } from "./names.js";

const MODULE_SYSTEM = /^(module\.|process\.mainModule)/;
/** A path in a string, without its leading dots, up to where it is computed or has a wildcard. */
const PATH =
  /(?:["'`}]|\bnode )(?:\.{0,2}\/){0,9}([\w@-][\w@./-]{0,200})(?=["'`$*]|(?<=\.[cm]?[jt]s) )/g;

const isLoader = (subject: Subject): boolean =>
  isComputedLoad(subject) ||
  subject.kind === "require-as-value" ||
  MODULE_SYSTEM.test(apiPathOf(subject) ?? "");

/** Whether this is a load by a computed name, or the start of a thread or process. */
export function loadsUnseen({ permission, subject, kind }: Finding, isProject: boolean): boolean {
  if (permission === "unresolved") return kind === "direct" && isLoader(subject);
  return /^process\.(spawn|thread)$/.test(permission) && (isProject || kind === "direct");
}

/** The ways in which a string may name a file, or a folder around it. */
function namesOf(path: string): string[] {
  const role = roleOfPath(path);
  // Many a package has both an `index.js` and a `test/index.js`.
  if (role === "test") return [path];
  const steps = path.split("/");
  return steps.flatMap((step, index) => {
    const rest = steps.slice(index).join("/");
    const folder = steps.slice(0, index + 1).join("/");
    // A bare word, such as "docs", is too weak a sign that a tool is part of the program.
    if (role) return [rest, `${step}/`];
    return [rest, rest.replace(/\.([cm]?)ts$/, ".$1js"), step, `${step}/`, folder, `${folder}/`];
  });
}

function pathsIn({ source }: Module): string[] {
  try {
    return Array.from(readText(source.path).matchAll(PATH), ([, path = ""]) => path);
  } catch {
    // It is reported as skipped, and so already counts as loading its whole package.
    return [];
  }
}

/** The candidates whose file or folder is spelt out in one of the `readers`. */
export function namedBy(
  readers: readonly Module[],
  contents: Contents,
  candidates: readonly Module[],
): Module[] {
  if (readers.length === 0 || candidates.length === 0) return [];
  const paths = new Set(readers.flatMap(pathsIn));
  return candidates.filter(({ source }) =>
    namesOf(contents.pathOf(source.file)).some((name) => paths.has(name)),
  );
}
