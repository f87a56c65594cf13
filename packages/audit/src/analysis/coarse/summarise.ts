// The summary of a file that is too tangled to follow. Loading it, or using anything that it exports,
// counts as doing all that it and its imports can do.
import type { Evaluator } from "../flow/evaluator.js";
import type { Unit, Value } from "../model.js";
import { positions } from "../positions.js";
import {
  ANY,
  NONE,
  type Import,
  type Note,
  type Outside,
  type Ref,
  type Summary,
  type UnitSummary,
  type Use,
} from "../summary.js";
import { effectsOfBuiltin } from "../verdict.js";
import { findUsesByName } from "./uses.js";

const COARSE: Note = {
  subject: { kind: "coarse-file" },
  permission: "unresolved",
  risk: "medium",
  line: 1,
  column: 1,
};
const EMPTY: UnitSummary = {
  kind: "function",
  uses: NONE,
  edges: NONE,
  notes: NONE,
  members: NONE,
  bases: NONE,
  returns: NONE,
  escapes: true,
};

export function summariseCoarsely(e: Evaluator): Summary {
  const { w } = e;
  const { directives } = w;
  const place = positions(w.text);
  const at = (start: number) => ({ ...place(start), deny: directives.denying(start) });
  const units = new Map<Unit, { uses: Use[]; notes: Note[] }>();
  const of = (unit: Unit): { uses: Use[]; notes: Note[] } => {
    const found = units.get(unit) ?? { uses: [], notes: [] };
    units.set(unit, found);
    return found;
  };
  const outside: Outside[] = [];
  const refs = new Map<Value, Ref>();
  const imports = new Map<Value, Import>();

  of(w.top).notes.push(COARSE);
  findUsesByName(e, (unit, value, how, start, flag) => {
    if (!("from" in value)) return;
    const { from, root, path } = value;
    if (from === "builtin" && effectsOfBuiltin(value, how).length === 0) return;
    const ref = refs.get(value) ?? ~(outside.push({ from, root, path }) - 1);
    refs.set(value, ref);
    if (from !== "builtin") imports.set(value, { from, root });
    of(unit).uses.push({ ref, how, flag, ...at(start) });
  });
  for (const { subject, permission, risk, start, unit } of w.remarks)
    if (subject.kind !== "unchecked-access" || w.usesCapward)
      of(unit).notes.push({ subject, permission, risk, ...at(start) });
  // A call in denied code may lead anywhere in the file.
  const opaqueObject = units.size;
  const denied: Use[] = [];
  for (const { call } of directives.all.length > 0 ? w.calls : NONE)
    if (directives.denying(call.start))
      denied.push({ ref: opaqueObject, how: "call", ...at(call.start) });

  const all = [...units].map(([{ name }, found]): UnitSummary => ({ ...EMPTY, name, ...found }));
  const [top = EMPTY, ...others] = all;
  return {
    units: [
      { ...top, uses: top.uses.concat(denied), edges: others.map((_, i) => i + 1) },
      ...others,
      { ...EMPTY, kind: "opaqueObject", members: [[ANY, [0]]] },
    ],
    outside,
    imports: [...imports.values()],
    exports: [opaqueObject],
    hasDeny: directives.all.length > 0,
    isCoarse: true,
  };
}
