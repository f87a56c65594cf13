// Reduces a file to the units that can reach a built-in or an import. Pure code leaves nothing.
import { Drafts, matters, type Draft } from "./drafts.js";
import type { Evaluator } from "./flow/evaluator.js";
import { Unit, type Value } from "./model.js";
import { positions } from "./positions.js";
import {
  NONE,
  type Position,
  type Ref,
  type Summary,
  type UnitSummary,
  type Use,
} from "./summary.js";

/** For a use that stands nowhere in the text. */
const NOWHERE: Position = { line: 0, column: 0 };

function refOf(value: Value): Ref | undefined {
  if (!(value instanceof Unit)) return value;
  const index = value.draft?.index ?? -1;
  return index < 0 ? undefined : index;
}

function refs(values: readonly Value[]): readonly Ref[] {
  if (values.length === 0) return NONE;
  return values
    .filter(matters)
    .map(refOf)
    .filter((ref) => ref !== undefined);
}

function summariseUnit(
  e: Evaluator,
  draft: Draft,
  place: (offset: number) => Position,
): UnitSummary {
  const { unit, remarks = NONE } = draft;
  const { directives } = e.w;
  const uses: Use[] = [];
  const edges = new Set<number>();
  for (let use = draft.uses; use; use = use.next) {
    const { how, start, flag } = use;
    const ref = refOf(use.value);
    if (ref === undefined) continue;
    const deny = directives.denying(start);
    // Only a denied use of the file's own code is ever shown, so otherwise an edge will do.
    if (typeof ref === "number" && !deny) edges.add(how === "call" ? ref : ~ref);
    else {
      const { line, column } = start < 0 ? NOWHERE : place(start);
      uses.push({ ref, how, flag, line, column, deny });
    }
  }
  return {
    kind: unit.kind,
    name: unit.name,
    uses,
    edges: [...edges],
    notes: remarks.map(({ api, permission, risk, start }) => ({
      api,
      permission,
      risk,
      ...place(start),
      deny: directives.denying(start),
    })),
    members: unit.members
      ? Array.from(unit.members, ([key, member]) => [key, refs(e.of(member))])
      : NONE,
    bases: refs(e.of(unit.bases)),
    returns: refs(e.of(unit.returns)),
    escapes: unit.escapes,
  };
}

export function summarise(e: Evaluator): Summary {
  const { w } = e;
  const exports = e.members(w.module.alone, "exports");
  const place = positions(w.text);
  return {
    units: new Drafts(e, exports).relevant.map((draft) => summariseUnit(e, draft, place)),
    exports: refs(exports),
    hasDeny: w.directives.all.length > 0,
  };
}
