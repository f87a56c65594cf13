// The uses of a file whose values were not followed: any object may be any built-in that it names.
import { describeApi } from "../../knowledge/index.js";
import { factsOf } from "../flow/builtins.js";
import { findsGlobal } from "../flow/calls.js";
import type { Evaluator } from "../flow/evaluator.js";
import { isBuiltin, type External } from "../model.js";
import { ANY } from "../summary.js";
import { load, remarkOnText, type Emit } from "../uses.js";
import { listAt, Spellings, type Spot } from "./spellings.js";

/** Emits the loads, and gives every module and global that the file names. */
function rootsOf(e: Evaluator, spellings: Spellings, emit: Emit): Map<External, Spot[]> {
  const { w } = e;
  const roots = spellings.outside;
  const global = w.root("builtin", "globalThis");
  for (const { expression, how, unit } of w.sites)
    if (how === "load")
      for (const value of e.values(expression)) emit(unit, value, how, expression.start);
  for (const site of w.calls) {
    const { call, unit } = site;
    const { callee, args, start } = call;
    if (findsGlobal(e, args)) listAt(roots, global).push({ start, unit });
    if (!spellings.mayLoad(call)) continue;
    const isImport = callee?.is === "known";
    const isBorrowed = callee?.is === "member" && callee.key === "call";
    const module = load(e, site, isImport ? "import" : "require", args[isBorrowed ? 1 : 0], emit);
    if (module) listAt(roots, module).push({ start, unit });
  }
  for (const [name, spots] of spellings.globals)
    for (const value of e.global(name))
      if (isBuiltin(value) && value.root !== "require")
        for (const spot of spots) listAt(roots, value).push(spot);
  if (spellings.hasMeta) roots.set(w.root("builtin", "import.meta"), []);
  // Any function's `constructor` is `Function`.
  for (const spot of spellings.keys.get("constructor") ?? [])
    listAt(roots, global.child("Function")).push(spot);
  return roots;
}

/** Whatever can be done with it, as it is not known what is. */
function useFully(value: External, spots: readonly Spot[], emit: Emit): void {
  const { kind } = factsOf(value).match;
  for (const { unit, start } of spots) {
    emit(unit, value, kind === "function" ? "call" : "mention", start, "both");
    if (kind === "data") emit(unit, value, "write", start);
  }
}

export function findUsesByName(e: Evaluator, emit: Emit): void {
  const spellings = new Spellings(e);
  const objects = new Set<External>();
  const hasMembers = (value: External): boolean =>
    /^(namespace|harmless)$/.test(factsOf(value).match.kind);
  for (const [value, spots] of rootsOf(e, spellings, emit)) {
    if (value.from !== "builtin") {
      for (const { unit, start } of spots) emit(unit, value, "mention", start);
    } else if (hasMembers(value)) {
      objects.add(value);
      useFully(value, spots.slice(0, 1), emit);
    } else useFully(value, spots, emit);
  }
  // The tables bound this set, which grows while it is walked.
  for (const object of objects) {
    if (isUnknownModule(object)) continue;
    for (const [key, spots] of spellings.keys) {
      const [value] = e.members(object.alone, key);
      if (!value || !isBuiltin(value) || objects.has(value)) continue;
      if (hasMembers(value)) {
        objects.add(value);
        useFully(value, spots.slice(0, 1), emit);
      } else if (key === ANY) useFully(value, spots.slice(0, 1), emit);
      else if (!isGuessed(object, value)) useFully(value, spots, emit);
    }
  }
  remarkOnText(e.w);
}

/** Some modules count every member that the tables lack as I/O. The module as a whole stands for those. */
function isGuessed(object: External, value: External): boolean {
  const [whole, part] = [factsOf(object).match, factsOf(value).match];
  return (
    whole.kind === "namespace" &&
    part.kind === "function" &&
    part.api.description === whole.api.description &&
    part.api.permission === whole.api.permission
  );
}

/** A file can name any number of these, and the tables have nothing below them. */
function isUnknownModule({ root }: External): boolean {
  return root.includes(":") && describeApi(root) === undefined;
}
