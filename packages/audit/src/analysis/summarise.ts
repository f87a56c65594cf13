// Reduces a file to the units that can reach a built-in or an import. Pure code leaves nothing.
import { factsOf } from "./flow/builtins.js";
import { WRAPS } from "./flow/calls.js";
import { isBuiltin, type Evaluator } from "./flow/evaluator.js";
import { Unit, type External, type Remark, type Value } from "./model.js";
import {
  ANY,
  CALLED,
  type How,
  type Position,
  type Ref,
  type Summary,
  type UnitSummary,
  type Use,
} from "./summary.js";
import { findUses } from "./uses.js";
import { apisOf } from "./verdict.js";

interface Draft {
  readonly uses: { value: Value; how: How; start: number; flag: Use["flag"] }[];
  readonly remarks: Remark[];
  members: [string, readonly Value[]][];
  bases: readonly Value[];
  returns: readonly Value[];
  readonly referrers: Unit[];
}

/** For a use that stands nowhere in the text. */
const NOWHERE = { line: 0, column: 0 };

function positions(text: string): (offset: number) => { line: number; column: number } {
  let starts: number[] | undefined;
  return (offset) => {
    if (!starts) {
      starts = [0];
      const end = text.includes("\n") ? "\n" : "\r";
      for (let at = text.indexOf(end); at >= 0; at = text.indexOf(end, at + 1)) starts.push(at + 1);
    }
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  };
}

const matters = (value: Value): boolean =>
  !isBuiltin(value) || factsOf(value).match.kind !== "harmless" || value.root === "capward";

/** Merely looking into an import is a use only if that turns out to be the environment, or a computed member of a built-in. */
function mayBeUse({ path }: External, how: How): boolean {
  if (how === "call" || how === "mention" || how === "load") return true;
  return path.length > 1 && (path.includes("env") || path.includes(ANY)) && !path.includes(CALLED);
}

export function summarise(e: Evaluator): Summary {
  const { w } = e;
  const drafts = new Map<Unit, Draft>();
  const draftOf = (unit: Unit): Draft => {
    let draft = drafts.get(unit);
    if (!draft)
      drafts.set(
        unit,
        (draft = { uses: [], remarks: [], members: [], bases: [], returns: [], referrers: [] }),
      );
    return draft;
  };
  draftOf(w.top);
  findUses(e, (unit, value, how, start, flag) => {
    if (value instanceof Unit) {
      if (how !== "write" && value.isGetter)
        return void draftOf(unit).uses.push({ value, how: "call", start, flag });
      if (how !== "call" && how !== "mention") return;
      if (how === "mention") value.escapes = true;
    } else if (value.from === "builtin" ? apisOf(value, how).length === 0 : !mayBeUse(value, how))
      return;
    draftOf(unit).uses.push({ value, how, start, flag });
  });
  for (const remark of w.remarks)
    if (remark.api !== "accessUnchecked" || w.usesCapward)
      draftOf(remark.unit).remarks.push(remark);
  const exports = e.members([w.module], "exports");
  for (const value of exports) if (value instanceof Unit) draftOf(value);

  // A map's iterator also visits what is added on the way.
  const relevant = new Set([w.top]);
  for (const [unit, draft] of drafts) {
    if (unit.members)
      draft.members = Array.from(unit.members, ([key, sources]) => [
        key,
        e.all(sources).filter(matters),
      ]);
    const wrapped = draft.members.find(([key]) => key === WRAPS)?.[1] ?? [];
    for (const value of wrapped)
      draft.uses.push({ value, how: "mention", start: -1, flag: undefined });
    draft.bases = e.all(unit.bases).filter(matters);
    draft.returns = e.returned(unit).filter(matters);
    if (draft.remarks.length > 0) relevant.add(unit);
    const refer = (value: Value): unknown =>
      value instanceof Unit ? draftOf(value).referrers.push(unit) : relevant.add(unit);
    for (const { value } of draft.uses) refer(value);
    for (const [, values] of draft.members) values.forEach(refer);
    draft.bases.forEach(refer);
    draft.returns.forEach(refer);
  }
  for (const unit of relevant)
    for (const referrer of draftOf(unit).referrers) relevant.add(referrer);

  const indexes = new Map(Array.from(relevant, (unit, i) => [unit, i]));
  const refOf = (value: Value): Ref | undefined =>
    value instanceof Unit ? indexes.get(value) : value;
  const refs = (values: readonly Value[]): Ref[] =>
    values.map(refOf).filter((ref) => ref !== undefined);
  const place = positions(w.text);
  const at = (start: number): Position => {
    const { line, column } = start < 0 ? NOWHERE : place(start);
    return { line, column, deny: w.directives.denying(start) };
  };

  const units = Array.from(relevant, (unit): UnitSummary => {
    const draft = draftOf(unit);
    const uses: Use[] = [];
    const seen = draft.uses.length > 1 ? new Map<Ref, How>() : undefined;
    for (const { value, how, start, flag } of draft.uses) {
      const ref = refOf(value);
      if (ref === undefined) continue;
      // Only a denied use of the file's own code is ever shown, so otherwise one edge will do.
      const isEdge = typeof ref === "number" && !w.directives.denying(start);
      if (isEdge && seen?.get(ref) === how) continue;
      if (isEdge) seen?.set(ref, how);
      const { line, column, deny } = at(isEdge ? -1 : start);
      uses.push({ ref, how, flag, line, column, deny });
    }
    return {
      kind: unit.kind,
      name: unit.name,
      uses,
      notes: draft.remarks.map(({ api, permission, risk, start }) => ({
        api,
        permission,
        risk,
        ...at(start),
      })),
      members: draft.members.map(([key, values]) => [key, refs(values)]),
      bases: refs(draft.bases),
      returns: refs(draft.returns),
      escapes: unit.escapes,
    };
  });
  return { units, exports: refs(exports), hasDeny: w.directives.all.length > 0 };
}
