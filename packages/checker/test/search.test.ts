import { describe, expect, test } from "vitest";
import { explore, loadSpec } from "../src/index.js";
import { BAG, directory, run, write } from "./specs.js";

const counter = (step: string, rest = "") =>
  `var x: int\naction init = x' = 0\naction step = ${step}\n${rest}`;

describe("counts follow from a formula", () => {
  test.each([
    ["int", "3.to(7)", 5],
    ["int", "1.to(150)", 150],
    ["bool", "Bool", 2],
    ["Set[int]", "1.to(4).powerset()", 2 ** 4],
    ["Set[Set[int]]", "1.to(2).powerset().powerset()", 2 ** 4],
    ["int -> int", "1.to(2).setOfMaps(1.to(3))", 3 ** 2],
    ["int -> (int, bool)", "1.to(2).setOfMaps(tuples(1.to(2), Bool))", 4 ** 2],
    ["(int -> bool, Set[int])", "tuples(1.to(2).setOfMaps(Bool), Set(1).powerset())", 4 * 2],
    ["((int, int), int)", "tuples(tuples(1.to(2), 1.to(3)), 1.to(2))", 12],
    ["List[int]", "1.to(2).allListsUpTo(2)", 1 + 2 + 4],
  ])("any %s of %s", (type, set, size) => {
    const result = run(
      `var x: ${type}\naction init = { nondet v = oneOf(${set})\n x' = v }\naction step = init`,
    );
    expect(result).toMatchObject({ verdict: "holds", states: size, transitions: size ** 2 });
  });

  test("a subset lattice, with and without its label", () => {
    expect(run(BAG, { label: "last" })).toMatchObject({ states: 16, transitions: 16 * 8 });
    expect(run(BAG)).toMatchObject({ states: 1 + 16 * 8, transitions: (1 + 16 * 8) * 8 });
  });

  test("twenty branches, whose 20! orders could not be listed", () => {
    const branches = Array.from({ length: 20 }, (_, i) => `x' = ${i}`);
    expect(run(counter(`any { ${branches.join()}, x' = 0 }`))).toMatchObject({
      states: 20,
      transitions: 400,
    });
  });

  test("dependent choices, an empty one and a deadlock", () => {
    const step =
      "{ nondet a = (x + 1).to(5).oneOf()\n nondet b = a.to(5).oneOf()\n all { b != 2, x' = b } }";
    expect(run(counter(step))).toMatchObject({
      verdict: "holds",
      states: 5,
      transitions: 10,
      deadlocks: 1,
    });
  });

  test("choices side by side multiply", () => {
    const body = `var x: int\nvar y: int
      action init = all { any { x' = 0, x' = 1 }, { nondet v = 1.to(3).oneOf()\n y' = v } }\naction step = init`;
    expect(run(body)).toMatchObject({ states: 6, transitions: 36 });
  });

  test("an any in a condition is true if some branch is", () => {
    expect(run(counter("if (any { x == 0, x == 1 }) x' = x + 1 else x' = 0"))).toMatchObject({
      states: 3,
      transitions: 3,
    });
  });

  test("equal sets are one state, however they were built", () => {
    const body = `var s: Set[int]\naction init = s' = 1.to(2)\naction step = any { s' = Set(2, 1), s' = Set(1, 2) }`;
    expect(run(body)).toMatchObject({ states: 1, transitions: 1 });
  });

  test("two instances of an imported module, and a second module of the same file", () => {
    write(
      `module ring { const N: int\n${counter("x' = (x + 1) % N")} action stay = x' = x }`,
      "ring.qnt",
    );
    const text = `module two {
        import ring(N = 3) as a from "./ring"
        import ring(N = 4) as b from "./ring"
        action init = all { a::init, b::init }
        action step = any { all { a::step, b::stay }, all { a::stay, b::step } }
      }
      module one { import ring(N = 7).* from "./ring" }`;
    const spec = loadSpec(write(text), directory);
    const vars = (main: string, states: number) => {
      const result = explore(spec, { main });
      expect(result.states).toBe(states);
      return result.verdict === "holds" && result.graph().vars;
    };
    expect(vars("two", 12)).toEqual(["two::a::x", "two::b::x"]);
    expect(vars("one", 7)).toEqual(["x"]);
    expect(() => explore(spec)).toThrow("choose one with --main: ");
  });
});

describe("remembered pure calls", () => {
  test("tell their arguments apart, and cope with operators and huge sets", () => {
    const defs = `pure def sum(a, b) = (a + 2 * b) % 7
      pure def apply(f, v) = f(v)
      pure def inside(s, v) = s.contains(v)`;
    const step = `{ nondet k = 1.to(3).oneOf()
      all { inside(0.to(10^15), x), x' = apply(v => sum(v, k), x) } }`;
    expect(run(counter(step, defs))).toMatchObject({
      verdict: "holds",
      states: 7,
      transitions: 21,
    });
  });

  test("do not mix up the constants of two instances", () => {
    const text = `module add { const N: int\n pure def plus(v) = (v + N) % 6 }
      module m { import add(N = 2) as a\n import add(N = 3) as b
      ${counter("any { x' = a::plus(x), x' = b::plus(x) }")} }`;
    expect(explore(loadSpec(write(text), directory), { main: "m" })).toMatchObject({
      states: 6,
      transitions: 12,
    });
  });
});

describe("properties", () => {
  test("a counterexample is a shortest one", () => {
    const result = run(counter("any { x' = x + 1, x' = x + 5 }", "invariant safe = x != 11"));
    expect(result).toMatchObject({
      verdict: "violated",
      counterexample: { invariant: "safe", steps: 3 },
    });
  });

  test("an initial state can be the counterexample", () => {
    expect(run(counter("x' = x"), { invariants: ["x > 0"] })).toMatchObject({
      counterexample: { steps: 0 },
    });
  });

  test("a label on a self-loop is judged", () => {
    const body = `${BAG}\nval again = last == Add({ item: 3, fresh: false })\nval safe = not(again)`;
    expect(run(body, { label: "last", invariants: ["safe"] })).toMatchObject({
      counterexample: { steps: 2 },
    });
  });

  test("observations are reported", () => {
    const body = `${BAG}\nobservation missed = last == Drop((1, false))\nobservation five = bag.size() == 5`;
    expect(run(body, { label: "last" }).observations).toEqual({ missed: true, five: false });
  });
});

describe("never holds", () => {
  test.each([
    ["{ nondet v = Int.oneOf()\n x' = 0 }", "", /unbounded choice in step.*nondet v/],
    ["{ nondet v = tuples(Bool, Nat).oneOf()\n x' = 0 }", "", /infinite set/],
    ["{ nondet v = 1.to(60).powerset().oneOf()\n x' = 0 }", "", /more than 1000000 values/],
    ["x' = x + 1", "", /state limit/],
    [
      "any { x' = 0, x' = 1 / x }",
      "",
      /runtime error in step: spec\d+.qnt:4:\d+: .*Division by zero/,
    ],
    ["x' = x", "invariant bad = [1][x + 1] > 0", /runtime error in invariant bad/],
    ["x' = x", "observation bad = 1 / x > 0", /runtime error in observation bad/],
    ["x == 0", "", /step gives no value to x/],
  ])("%s %s", (step, rest, cause) => {
    expect(run(counter(step, rest), { maxStates: 50 })).toMatchObject({
      verdict: "incomplete",
      cause: expect.stringMatching(cause),
    });
  });

  test("the state limit is exact", () => {
    const verdict = (maxStates: number) => run(counter("x' = (x + 1) % 5"), { maxStates }).verdict;
    expect([verdict(4), verdict(5)]).toEqual(["incomplete", "holds"]);
  });

  test("an invariant that is not a Boolean", () => {
    expect(run(counter("x' = x"), { invariants: ["x"] }).verdict).toBe("incomplete");
  });

  test("bad requests", () => {
    const body = counter(
      "x' = peek",
      "val peek = if (true) 0 else x\naction never = all { false, x' = 0 }",
    );
    expect(() => run(body, { label: "x" })).toThrow("step reads x");
    expect(() => run(body, { label: "y" })).toThrow("not among the variables");
    expect(() => run(body, { init: "never" })).toThrow("no initial state");
    expect(() => run(body, { invariants: ["absent"] })).toThrow("absent");
    expect(() => run(body, { invariants: ["step"] })).toThrow("not a state predicate");
  });
});
