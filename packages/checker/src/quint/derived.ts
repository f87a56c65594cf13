import { newRng } from "@informalsystems/quint/dist/src/rng.js";
import {
  Builder,
  buildExpr,
  type EvalFunction,
} from "@informalsystems/quint/dist/src/runtime/impl/builder.js";
import { Context } from "@informalsystems/quint/dist/src/runtime/impl/Context.js";
import {
  rv,
  type RuntimeValue,
} from "@informalsystems/quint/dist/src/runtime/impl/runtimeValue.js";
import {
  newTraceRecorder,
  noExecutionListener,
} from "@informalsystems/quint/dist/src/runtime/trace.js";
import { at } from "../at.js";
import { canonical } from "../itf/canonical.js";
import { parseValue, type ItfValue, type State } from "../itf/trace.js";
import { SpecError } from "../spec-error.js";
import { expression, shortNames } from "./names.js";
import { failure, success } from "./result.js";
import { describeError, type Spec } from "./spec.js";

/** ITF writes a variant like a record of `tag` and `value`. The spec's own tags tell them apart. */
function variantTags(spec: Spec): Set<string> {
  return new Set(
    spec.parsed.modules
      .flatMap((module) => module.declarations)
      .flatMap((def) => (def.kind === "typedef" && def.type?.kind === "sum" ? def.type.fields : []))
      .flatMap((row) => (row.kind === "row" ? row.fields.map(({ fieldName }) => fieldName) : [])),
  );
}

function fromItf(value: ItfValue, tags: ReadonlySet<string>): RuntimeValue {
  const read = (part: ItfValue): RuntimeValue => fromItf(part, tags);
  if (typeof value === "boolean") return rv.mkBool(value);
  if (typeof value === "string") return rv.mkStr(value);
  if (Array.isArray(value)) return rv.mkList(value.map(read));
  const { "#bigint": int, "#set": set, "#tup": tuple, "#map": map, tag, value: payload } = value;
  const infinite = value["#unserializable"];
  if (typeof int === "string") return rv.mkInt(BigInt(int));
  if (Array.isArray(set)) return rv.mkSet(set.map(read));
  if (Array.isArray(tuple)) return rv.mkTuple(tuple.map(read));
  if (Array.isArray(map))
    return rv.mkMap((map as [ItfValue, ItfValue][]).map(([k, v]) => [read(k), read(v)]));
  if (infinite === "Int" || infinite === "Nat") return rv.mkInfSet(infinite);
  const fields = Object.entries(value);
  if (fields.length === 2 && payload !== undefined && typeof tag === "string" && tags.has(tag))
    return rv.mkVariant(tag, read(payload));
  return rv.mkRecord(fields.map(([name, field]) => [name, read(field)]));
}

/**
 * Evaluates a module's `val` in a state whose variables have their short names. Gives `undefined`
 * if the module has no such `val`, and throws on a runtime error.
 *
 * @example
 * derivedValues(spec, "bank")("total", trace.states[0]); // { "#bigint": "0" }
 */
export function derivedValues(
  spec: Spec,
  main: string,
): (name: string, state: State) => ItfValue | undefined {
  const builder = new Builder(spec.parsed.table, false);
  // A variable gets its register when it is first compiled, and `init` assigns them all.
  buildExpr(builder, expression(spec, main, "init", "init"));
  const registers = [...builder.varStorage.vars.values()];
  const names = shortNames(registers.map(({ name }) => name));
  const rng = newRng(0n);
  const recorder = Object.assign(newTraceRecorder(0, rng), noExecutionListener);
  const ctx = new Context(recorder, (bound) => rng.next(bound), builder.varStorage);
  const tags = variantTags(spec);
  const compiled = new Map<string, EvalFunction>();
  const isVal = (name: string): boolean =>
    (spec.parsed.resolver.collector.definitionsByModule.get(main)?.get(name) ?? []).some(
      (def) => def.kind === "def" && !def.depth && ["val", "pureval"].includes(def.qualifier),
    );

  return (name, state) => {
    if (!isVal(name)) return undefined;
    const evaluate =
      compiled.get(name) ?? buildExpr(builder, expression(spec, main, name, "observation"));
    compiled.set(name, evaluate);
    for (const [index, register] of registers.entries()) {
      const value = state[at(names, index)];
      register.value =
        value === undefined
          ? failure(`the state has no ${at(names, index)}`)
          : success(fromItf(value, tags));
    }
    for (const cache of builder.varStorage.cachesToClear) cache.value = undefined;
    const result = evaluate(ctx);
    if (result.isLeft())
      throw new SpecError(`runtime error in ${name}: ${describeError(spec, result.value)}`);
    return parseValue(canonical(result.value));
  };
}
