import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import type { LookupDefinition } from "@informalsystems/quint/dist/src/names/base.js";
import { at } from "../at.js";
import { SpecError } from "../spec-error.js";
import { checkAssumptions, openAssumptions } from "./assumptions.js";
import { expression } from "./names.js";
import { place, type Spec } from "./spec.js";

/**
 * Throws unless Quint's flattened module means what the source does. Flattening drops the
 * assumptions of whatever is imported, and tells definitions apart by name, so it can mix up two
 * instances, or two modules' private definitions.
 *
 * @param roots The text that Quint was given for each definition that it adds, such as `q::init`.
 */
export function checkFlattening(
  source: Spec,
  flat: Spec,
  roots: ReadonlyMap<string, string>,
): void {
  const { name: main, declarations } = at(flat.parsed.modules, 0);
  checkAssumptions(source, main);
  const comparison = new Comparison(source, flat);
  for (const def of declarations) {
    if (def.kind !== "def" || !def.name.startsWith("q::")) continue;
    const text = roots.get(def.name);
    if (text === undefined) throw new SpecError(`cannot compare ${def.name} with the source`);
    const role = ["q::init", "q::step"].includes(def.name) ? "step" : "invariant";
    comparison.expressions(expression(source, main, text, role), def.expr);
  }
  if (!declarations.some(({ kind }) => kind === "const")) return;
  const lost = openAssumptions(source, main).find(({ isImported }) => isImported);
  if (lost) {
    throw new SpecError(
      `Quint's flattening drops ${lost.title}. Give the constants values, or assume it in ${main}`,
    );
  }
}

/** Walks both in step. Definitions are unfolded, and variables must pair off one to one. */
class Comparison {
  readonly #source: Spec;
  readonly #flat: Spec;
  /** By the flat module's id, the source's variable, constant, parameter or local definition. */
  readonly #partners = new Map<bigint, bigint>();
  readonly #paired = new Set<bigint>();
  readonly #compared = new Set<string>();

  constructor(source: Spec, flat: Spec) {
    this.#source = source;
    this.#flat = flat;
  }

  expressions(a: QuintEx, b: QuintEx): void {
    if (this.#agree(a, b)) return;
    const what = a.kind === "name" ? a.name : a.kind === "app" ? a.opcode : "an expression";
    throw this.#changed(what, a.id);
  }

  #agree(a: QuintEx, b: QuintEx): boolean {
    if (a.kind === "name" && b.kind === "name") return this.#names(a, b, a.name === b.name);
    if (a.kind === "app" && b.kind === "app") {
      if (a.args.length !== b.args.length || !this.#names(a, b, a.opcode === b.opcode))
        return false;
      return a.args.every((arg, index) => this.#agree(arg, at(b.args, index)));
    }
    if (a.kind === "lambda" && b.kind === "lambda" && a.params.length === b.params.length) {
      b.params.forEach(({ id }, index) => this.#partners.set(id, at(a.params, index).id));
      return this.#agree(a.expr, b.expr);
    }
    if (a.kind === "let" && b.kind === "let") {
      this.#partners.set(b.opdef.id, a.opdef.id);
      return this.#agree(a.opdef.expr, b.opdef.expr) && this.#agree(a.expr, b.expr);
    }
    return "value" in a && "value" in b && a.value === b.value;
  }

  #names(a: QuintEx, b: QuintEx, areSpeltAlike: boolean): boolean {
    const [left, right] = [this.#source.parsed.table.get(a.id), this.#flat.parsed.table.get(b.id)];
    if (!left || !right) return left === right && areSpeltAlike;
    if (left.kind === right.kind && this.#definitions(left, right)) return true;
    throw this.#changed(left.name, a.id);
  }

  #definitions(a: LookupDefinition, b: LookupDefinition): boolean {
    if (a.kind === "def" && b.kind === "def" && !a.depth && !b.depth) {
      const pair = `${a.id} ${b.id}`;
      if (this.#compared.has(pair)) return true;
      this.#compared.add(pair);
      return this.#agree(a.expr, b.expr);
    }
    if (["var", "const"].includes(a.kind) && !this.#partners.has(b.id) && !this.#paired.has(a.id)) {
      this.#partners.set(b.id, a.id);
      this.#paired.add(a.id);
    }
    return this.#partners.get(b.id) === a.id;
  }

  #changed(what: string, reference: bigint): SpecError {
    return new SpecError(
      `Quint's flattening changes the meaning of ${what} (${place(this.#source, reference)}): ` +
        "it mixes up instances, or definitions that have the same name. " +
        "capward-explore and capward-prove read the source, and can check it",
    );
  }
}
