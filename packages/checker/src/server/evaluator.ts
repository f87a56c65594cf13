// Stands in for Quint's Rust evaluator, which `quint verify` asks only for the values of some
// predicates in one state of a counterexample. Quint's TypeScript evaluator gives them.
import { text } from "node:stream/consumers";
import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { ofItfValue, type ItfValue } from "@informalsystems/quint/dist/src/itf.js";
import type { LookupDefinition } from "@informalsystems/quint/dist/src/names/base.js";
import { newRng } from "@informalsystems/quint/dist/src/rng.js";
import { Builder, buildExpr } from "@informalsystems/quint/dist/src/runtime/impl/builder.js";
import { Context } from "@informalsystems/quint/dist/src/runtime/impl/Context.js";
import { newTraceRecorder } from "@informalsystems/quint/dist/src/runtime/trace.js";
import { parseQuintJson, reviveIntegers } from "../quint/json.js";

interface Input {
  readonly table: Record<string, LookupDefinition>;
  readonly state: Record<string, ItfValue>;
  readonly exprs: QuintEx[];
}

if (process.argv[2] !== "evaluate-at-state-from-stdin") {
  console.error("this QUINT_HOME serves only quint verify, and has no Rust evaluator");
  process.exit(1);
}

const { table, state, exprs } = parseQuintJson(await text(process.stdin)) as Input;
let lastId = reviveIntegers([table, exprs]);
const definitions = new Map(Object.entries(table).map(([id, def]) => [BigInt(id), def]));
const builder = new Builder(definitions, false);
const predicates = exprs.map((expr) => buildExpr(builder, expr));
if (builder.memoByInstance.size > 1) {
  console.error("Quint's evaluator can mix up the constants of several instances");
  process.exit(1);
}
const rng = newRng(0n);
const ctx = new Context(newTraceRecorder(0, rng), (bound) => rng.next(bound), builder.varStorage);

for (const register of builder.varStorage.vars.values()) {
  // Our traces drop the prefix of a variable's name where that is unambiguous.
  const value = state[register.name] ?? state[register.name.replace(/^.*::/, "")];
  if (value === undefined) continue;
  const literal = ofItfValue(value, () => ++lastId);
  register.value = buildExpr(new Builder(new Map(), false), literal)(ctx);
}

const results = predicates.map((predicate) => {
  const result = predicate(ctx);
  if (result.isRight()) return { value: result.unwrap().toBool() };
  return { error: result.mapLeft(({ code, message }) => ({ code, message })).value };
});
console.log(JSON.stringify({ results }));
