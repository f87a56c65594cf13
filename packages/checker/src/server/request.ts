import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import type { BoundedQuery } from "../bounded/query.js";
import { at } from "../at.js";
import { loadCompiled } from "../quint/compiled.js";
import type { Spec } from "../quint/spec.js";
import { SpecError } from "../spec-error.js";

const SETTINGS = ["init", "next", "inv", "length", "temporal", "tuning", "no-deadlocks"];

/** Reads the `config` that Quint sends. A setting that would be ignored is refused. */
export function readRequest(config: string): { spec: Spec; query: BoundedQuery } {
  const request = fields(JSON.parse(config), "config", ["source", "checker"]);
  const { content } = fields(request["source"], "source", ["kind", "format", "content"]);
  const checker = fields(request["checker"], "checker", SETTINGS);
  const { init, next, inv, length, temporal, tuning = {} } = checker;
  const { "no-deadlocks": noDeadlocks = false } = checker;
  // A search of every run includes the random ones that a simulation asks for.
  fields(tuning, "checker.tuning", ["search.simulation"]);
  if (temporal !== undefined) throw new SpecError("temporal properties are not supported");
  if (typeof content !== "string") throw wanted("source.content", "a string", content);
  if (typeof init !== "string") throw wanted("checker.init", "a name", init);
  if (typeof next !== "string") throw wanted("checker.next", "a name", next);
  if (!isNames(inv)) throw wanted("checker.inv", "a list of names", inv);
  if (typeof noDeadlocks !== "boolean") throw wanted("no-deadlocks", "a Boolean", noDeadlocks);
  if (typeof length !== "number" || !Number.isSafeInteger(length) || length < 0) {
    throw wanted("checker.length (--max-steps)", "a whole number, 0 or more", length);
  }
  const spec = loadCompiled(content);
  const query = {
    main: at(spec.modules, 0),
    init,
    step: next,
    invariants: inv.flatMap((name) => namesBehind(spec, name)),
    length,
    // Induction starts from states that may be unreachable, where a deadlock shows nothing.
    deadlocks: !noDeadlocks && init !== "q::inductiveInv",
  };
  return { spec, query };
}

/** Quint joins the user's invariants as `q::inv`. Apart, the one that fails can be named. */
function namesBehind(spec: Spec, name: string): string[] {
  const def = at(spec.parsed.modules, 0).declarations.find(
    (declaration) => "name" in declaration && declaration.name === name,
  );
  if (def?.kind !== "def" || !name.startsWith("q::")) return [name];
  const parts = operands(def.expr);
  const names = parts.flatMap((part) => (part.kind === "name" ? [part.name] : []));
  return names.length === parts.length ? names : [name];
}

function operands(expr: QuintEx): QuintEx[] {
  return expr.kind === "app" && expr.opcode === "and" ? expr.args.flatMap(operands) : [expr];
}

function fields(value: unknown, name: string, known: readonly string[]): Record<string, unknown> {
  if (typeof value !== "object" || value === null) throw wanted(name, "an object", value);
  const other = Object.keys(value).find((key) => !known.includes(key));
  if (other !== undefined) throw new SpecError(`the setting ${name}.${other} is not supported`);
  return value as Record<string, unknown>;
}

function isNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((name) => typeof name === "string");
}

function wanted(name: string, kind: string, value: unknown): SpecError {
  const got = value === undefined ? "nothing" : JSON.stringify(value).slice(0, 80);
  return new SpecError(`${name} must be ${kind}, got ${got}`);
}
