// What each unit does and holds, and which units can thereby reach a built-in or an import.
import { factsOf } from "./flow/builtins.js";
import type { Evaluator } from "./flow/evaluator.js";
import { findLoose } from "./loose.js";
import { isBuiltin, Unit, type External, type Remark, type Value } from "./model.js";
import { ANY, CALLED, type How, type Use } from "./summary.js";
import { findUses } from "./uses.js";
import { effectsOfBuiltin } from "./verdict.js";

/** A list that costs one object for each item. Most units of a file are dropped with theirs. */
interface DraftUse {
  readonly value: Value;
  readonly how: How;
  readonly start: number;
  readonly flag: Use["flag"];
  next: DraftUse | undefined;
}

export class Draft {
  readonly unit: Unit;
  uses: DraftUse | undefined;
  #last: DraftUse | undefined;
  remarks: Remark[] | undefined;
  loose: Set<string> | undefined;
  referrers: { readonly draft: Draft; readonly next: Draft["referrers"] } | undefined;
  /** Its place in the summary, or -1. */
  index = -1;

  constructor(unit: Unit) {
    this.unit = unit;
  }

  use(value: Value, how: How, start: number, flag: Use["flag"]): void {
    const use = { value, how, start, flag, next: undefined };
    if (this.#last) this.#last.next = use;
    else this.uses = use;
    this.#last = use;
  }
}

export const matters = (value: Value): boolean =>
  !isBuiltin(value) || factsOf(value).match.kind !== "harmless" || value.root === "capward";

/** Merely looking into an import is a use only if that turns out to be the environment, or a computed member of a built-in. */
function mayBeUse({ path }: External, how: How): boolean {
  if (how === "call" || how === "mention" || how === "load") return true;
  return path.length > 1 && (path.includes("env") || path.includes(ANY)) && !path.includes(CALLED);
}

export class Drafts {
  /** The file's top level comes first. */
  readonly relevant: Draft[] = [];
  readonly #all = new Map<Unit, Draft>();
  readonly #e: Evaluator;

  constructor(e: Evaluator, exports: readonly Value[]) {
    const { w } = e;
    this.#e = e;
    this.#keep(this.#of(w.top));
    findUses(e, (unit, value, how, start, flag) => this.#use(unit, value, how, start, flag));
    findLoose(e, (unit, name) => (this.#of(unit).loose ??= new Set()).add(name));
    for (const remark of w.remarks)
      if (remark.subject.kind !== "unchecked-access" || w.usesCapward)
        (this.#of(remark.unit).remarks ??= []).push(remark);
    for (const value of exports) if (value instanceof Unit) this.#of(value);
    // Both grow while they are walked.
    for (const draft of this.#all.values()) this.#follow(draft);
    for (const draft of this.relevant) this.#keepReferrers(draft);
  }

  /** The unit's place in the summary, if it has one. */
  indexOf(unit: Unit): number | undefined {
    const index = this.#all.get(unit)?.index ?? -1;
    return index < 0 ? undefined : index;
  }

  #of(unit: Unit): Draft {
    let draft = this.#all.get(unit);
    if (!draft) this.#all.set(unit, (draft = new Draft(unit)));
    return draft;
  }

  #use(unit: Unit, value: Value, how: How, start: number, flag: Use["flag"]): void {
    if (value instanceof Unit) {
      if (how !== "write" && value.isGetter) return this.#of(unit).use(value, "call", start, flag);
      if (how !== "call" && how !== "mention") return;
      if (how === "mention") value.escapes = true;
    } else if (
      value.from === "builtin" ? effectsOfBuiltin(value, how).length === 0 : !mayBeUse(value, how)
    )
      return;
    this.#of(unit).use(value, how, start, flag);
  }

  #follow(draft: Draft): void {
    const { members, wraps, bases, returns } = draft.unit;
    for (const value of wraps) if (matters(value)) draft.use(value, "mention", -1, undefined);
    if (draft.remarks || draft.loose) this.#keep(draft);
    for (let use = draft.uses; use; use = use.next) this.#refer(draft, use.value);
    if (members) for (const member of members.values()) this.#hold(draft, this.#e.of(member));
    this.#hold(draft, this.#e.of(bases));
    this.#hold(draft, this.#e.of(returns));
  }

  #hold(draft: Draft, values: readonly Value[]): void {
    for (const value of values) if (matters(value)) this.#refer(draft, value);
  }

  #refer(draft: Draft, value: Value): void {
    if (!(value instanceof Unit)) return this.#keep(draft);
    const other = this.#of(value);
    if (other.referrers?.draft !== draft) other.referrers = { draft, next: other.referrers };
  }

  #keep(draft: Draft): void {
    if (draft.index < 0) draft.index = this.relevant.push(draft) - 1;
  }

  #keepReferrers({ referrers }: Draft): void {
    for (let each = referrers; each; each = each.next) this.#keep(each.draft);
  }
}
