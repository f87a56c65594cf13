// Reduces a file to the units that can reach a built-in or an import. Pure code leaves nothing.
import { Drafts, matters, type Draft } from "./drafts.js";
import type { Evaluator } from "./flow/evaluator.js";
import { Unit, type Value } from "./model.js";
import { positions } from "./positions.js";
import {
  NONE,
  type Import,
  type Outside,
  type Position,
  type Ref,
  type Summary,
  type UnitSummary,
  type Use,
} from "./summary.js";

/** For a use that stands nowhere in the text. */
const NOWHERE: Position = { line: 0, column: 0 };

class Summariser {
  readonly units: UnitSummary[] = [];
  readonly outside: Outside[] = [];
  readonly imports = new Map<Value, Import>();
  readonly #e: Evaluator;
  readonly #drafts: Drafts;
  readonly #place: (offset: number) => Position;

  constructor(e: Evaluator, drafts: Drafts) {
    this.#e = e;
    this.#drafts = drafts;
    this.#place = positions(e.w.text);
  }

  #refOf(value: Value): Ref | undefined {
    if (value instanceof Unit) return this.#drafts.indexOf(value);
    const { from, root, path } = value;
    return (value.ref ??= ~(this.outside.push({ from, root, path }) - 1));
  }

  refs(values: readonly Value[]): readonly Ref[] {
    let refs: Ref[] | undefined;
    for (const value of values) {
      const ref = matters(value) ? this.#refOf(value) : undefined;
      if (ref === undefined) continue;
      if (refs) refs.push(ref);
      else refs = [ref];
    }
    return refs ?? NONE;
  }

  write(draft: Draft): void {
    const e = this.#e;
    const { unit, remarks = NONE } = draft;
    const { directives } = e.w;
    const uses: Use[] = [];
    let edges: Set<number> | undefined;
    for (let use = draft.uses; use; use = use.next) {
      const { value, how, start, flag } = use;
      const ref = this.#refOf(value);
      if (ref === undefined) continue;
      const deny = directives.denying(start);
      // Only a denied use of the file's own code is ever shown, so otherwise an edge will do.
      if (ref >= 0 && !deny) (edges ??= new Set()).add(how === "call" ? ref : ~ref);
      else {
        const { line, column, width } = start < 0 ? NOWHERE : this.#place(start);
        uses.push({ ref, how, line, column, width, deny, flag });
      }
      if (how === "load" && !(value instanceof Unit) && value.from !== "builtin")
        this.imports.set(value, { from: value.from, root: value.root });
    }
    const members: [string, readonly Ref[]][] = [];
    unit.members?.forEach((member, key) => members.push([key, this.refs(e.of(member))]));
    this.units.push({
      kind: unit.kind,
      name: unit.name,
      escapes: unit.escapes,
      notes: remarks.map(({ subject, permission, risk, start }) => ({
        subject,
        permission,
        risk,
        ...this.#place(start),
        deny: directives.denying(start),
      })),
      uses,
      edges: edges ? [...edges] : NONE,
      loose: draft.loose && [...draft.loose],
      bases: this.refs(e.of(unit.bases)),
      returns: this.refs(e.of(unit.returns)),
      members,
    });
  }
}

export function summarise(e: Evaluator): Summary {
  const { w } = e;
  const exports = e.members(w.module.alone, "exports");
  const drafts = new Drafts(e, exports);
  const summariser = new Summariser(e, drafts);
  for (const draft of drafts.relevant) summariser.write(draft);
  return {
    units: summariser.units,
    outside: summariser.outside,
    imports: [...summariser.imports.values()],
    exports: summariser.refs(exports),
    hasDeny: w.directives.all.length > 0,
  };
}
