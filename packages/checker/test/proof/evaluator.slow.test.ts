import { newRng } from "@informalsystems/quint/dist/src/rng.js";
import { Context } from "@informalsystems/quint/dist/src/runtime/impl/Context.js";
import { Builder, buildExpr } from "@informalsystems/quint/dist/src/runtime/impl/builder.js";
import { newTraceRecorder } from "@informalsystems/quint/dist/src/runtime/trace.js";
import { expect, test } from "vitest";
import { loadSpec } from "../../src/index.js";
import { expression } from "../../src/quint/names.js";
import { equal } from "../../src/symbolic/compare.js";
import { arithmetic } from "../../src/symbolic/integers.js";
import { merge } from "../../src/symbolic/merge.js";
import { selectors } from "../../src/symbolic/picks.js";
import { Sharing } from "../../src/symbolic/sharing.js";
import { and, every, not, some } from "../../src/symbolic/term.js";
import { int, type Fault } from "../../src/symbolic/value.js";
import type { Call } from "../../src/translation/call.js";
import { branchesOf } from "../../src/translation/control.js";
import { OPERATORS } from "../../src/translation/operators.js";
import { System } from "../../src/translation/system.js";
import { directory, write } from "../specs.js";
import { BOUNDED, DECLARATIONS, STATES, expressions } from "./expressions.js";
import { literal, mistranslating, solving, valueOf } from "./z3.js";

const general = expressions(Number(process.env.SEED ?? 1), [0, 1]);
const texts = [...general, ...BOUNDED];
const spec = loadSpec(
  write(`module m { ${DECLARATIONS}
    ${STATES.map((state, n) => `action init${n} = all { ${state} }`).join("\n")}
    ${texts.map((text, n) => `val e${n} = ${text}`).join("\n")} }`),
  directory,
);
const exprs = texts.map((_, n) => expression(spec, "m", `e${n}`, "invariant"));

const results = STATES.map((_, n) => {
  const builder = new Builder(spec.parsed.table, false);
  const rng = newRng(0n);
  const ctx = new Context(newTraceRecorder(0, rng), rng.next, builder.varStorage);
  buildExpr(builder, expression(spec, "m", `init${n}`, "init"))(ctx);
  ctx.shift();
  return exprs.map((expr) => buildExpr(builder, expr)(ctx));
});

type Mode = "unknowns" | "slots" | "literals" | "cases";

/** All the states as one, the way that a step merges its branches, and the test for each. */
function merged(system: System) {
  const tests = selectors(STATES.length);
  const states = STATES.map((_, n) => {
    const init = expression(spec, "m", `init${n}`, "init");
    return branchesOf(valueOf(system, init))[0].next;
  });
  const values = [...states[0].keys()].map(
    (key) => [key, merge(states.map((state, n) => [tests[n], state.get(key)!]))] as const,
  );
  return { tests, state: new Map(values) };
}

/** Where the translation may differ from Quint's value, or from its verdict that there is none. */
function disagreements(mode: Mode, stopAtFirst = false) {
  return solving(async (ask) => {
    const found: string[] = [];
    for (const [n, expected] of results.entries()) {
      const names = { main: "m", init: `init${n}`, step: `init${n}` };
      const system = new System(
        spec,
        names,
        mode === "slots" ? { kind: "slots", size: 3 } : undefined,
      );
      const literals = system.init.branches[0].next;
      const terms = new Sharing(Infinity);
      const during = <T>(work: () => T) => (mode === "cases" ? terms.during(work) : work());
      const all = mode === "cases" ? during(() => merged(system)) : undefined;
      const state = all?.state ?? (mode === "literals" ? literals : system.state);
      const pinned =
        all?.tests[n] ?? every([...state].map(([key, value]) => equal(value, literals.get(key)!)));
      expect(await ask(pinned)).toBe("possible");
      const claims = exprs.slice(0, all ? undefined : general.length).map((expr, index) =>
        during(() => {
          const faults: Fault[] = [];
          const value = valueOf(system, expr, state, faults);
          const fails = some(faults.map(({ when }) => when));
          return expected[index].isLeft()
            ? fails
            : and(not(fails), equal(value, literal(system, expected[index])));
        }),
      );
      for (let from = 0; from < claims.length; from += 12) {
        const batch = claims.slice(from, from + 12);
        if ((await ask(pinned, not(every(batch)))) === "impossible") continue;
        for (const [index, claim] of batch.entries()) {
          const answer = await ask(pinned, not(claim));
          if (answer !== "impossible")
            found.push(`${answer} in state ${n}: ${texts[from + index]}`);
          if (stopAtFirst && found.length > 0) return found;
        }
      }
    }
    return found;
  });
}

test("the expressions use every operator, and give both values and errors", () => {
  const ir = JSON.stringify(spec.parsed.modules, (_, value) =>
    typeof value === "bigint" ? 0 : value,
  );
  expect([...OPERATORS.keys()].filter((name) => !ir.includes(`"opcode":"${name}"`))).toEqual([]);
  const errors = results.flat().filter((result) => result.isLeft()).length;
  expect(errors).toBeGreaterThan(20);
  expect(errors).toBeLessThan(results.flat().length / 3);
});

test.each(["unknowns", "slots", "literals", "cases"] as const)(
  "with a state of %s, each expression means what it does in Quint",
  async (mode) => {
    expect(await disagreements(mode)).toEqual([]);
  },
);

test.each<[string, string, (call: Call) => ReturnType<Call["value"]>]>([
  [
    "idiv",
    "rounding down",
    (c) => (
      c.failsIf(equal(c.value(1), int(arithmetic("-", c.int(1), c.int(1)))), ""),
      int(arithmetic("div", c.int(0), c.int(1)))
    ),
  ],
  ["get", "never failing", (c) => c.map(0).at(c.value(1))],
  ["exclude", "intersect", OPERATORS.get("intersect")!],
  ["set", "put", OPERATORS.get("put")!],
  ["foldr", "foldl", OPERATORS.get("foldl")!],
  ["tail", "the list itself", (c) => c.list(0)],
  ["ilte", "<", OPERATORS.get("ilt")!],
  ["forall", "exists", OPERATORS.get("exists")!],
])("%s translated as %s is caught", async (name, _, wrong) => {
  const found = await mistranslating(name, wrong, () => disagreements("literals", true));
  expect(found).toEqual([expect.stringMatching(/^possible/)]);
});
