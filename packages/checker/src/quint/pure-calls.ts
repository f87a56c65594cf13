import type { EvalFunction } from "@informalsystems/quint/dist/src/runtime/impl/builder.js";
import type { Register } from "@informalsystems/quint/dist/src/runtime/impl/Context.js";
import { rv } from "@informalsystems/quint/dist/src/runtime/impl/runtimeValue.js";
import { canonical } from "../itf/canonical.js";
import type { Result } from "./result.js";
import { definitionsInUse, type Spec } from "./spec.js";

// Writing out a large range or powerset as a key could cost far more than the call.
const LARGEST_LAZY_SET = 256n;
const MISSES_PER_REVIEW = 2_000;
const MAX_ENTRIES = 100_000;

/** One level per argument. */
interface Table {
  next?: Map<string, Table>;
  result?: Result;
}

/** Remembers the results of top-level `pure def`s, which a search repeats in state after state. */
export class PureCalls {
  /** The first parameter of each such definition, which identifies it to Quint's builder. */
  readonly #parameters: Set<bigint>;

  /** Knows the definitions that have been linked so far. */
  constructor(spec: Spec) {
    this.#parameters = new Set(
      definitionsInUse(spec).flatMap((def) =>
        def.kind === "def" &&
        !def.depth &&
        def.qualifier === "puredef" &&
        def.expr.kind === "lambda"
          ? def.expr.params.slice(0, 1).map(({ id }) => id)
          : [],
      ),
    );
  }

  /** Runs `build`, in which Quint compiles pure definitions to remembering ones. */
  compile<T>(build: () => T): T {
    const { mkLambda } = rv;
    rv.mkLambda = (params, body, registry) => {
      const plain = mkLambda(params, body, registry);
      if (!params.some(({ id }) => this.#parameters.has(id))) return plain;
      const registers = params.flatMap(({ id }) => registry.get(id) ?? []);
      return mkLambda(params, this.#remembering(registers, body), registry);
    };
    try {
      return build();
    } finally {
      rv.mkLambda = mkLambda;
    }
  }

  #remembering(parameters: readonly Register[], body: EvalFunction): EvalFunction {
    let table: Table | undefined = {};
    let hits = 0;
    let misses = 0;
    return (ctx) => {
      if (!table) return body(ctx);
      const entry = find(table, parameters);
      if (entry?.result) {
        hits++;
        return entry.result;
      }
      if (!entry || (++misses % MISSES_PER_REVIEW === 0 && hits < misses / 4)) table = undefined;
      else if (misses % MAX_ENTRIES === 0) table = {};
      const result = body(ctx);
      if (entry && result.isRight()) entry.result = result;
      return result;
    };
  }
}

/** Undefined if an argument makes no key: an operator, or a set too large to write out. */
function find(root: Table, parameters: readonly Register[]): Table | undefined {
  let table = root;
  for (const { value } of parameters) {
    let key: string;
    try {
      key = canonical(value.unwrap(), LARGEST_LAZY_SET);
    } catch {
      return undefined;
    }
    const level = (table.next ??= new Map<string, Table>());
    let next = level.get(key);
    if (!next) level.set(key, (next = {}));
    table = next;
  }
  return table;
}
