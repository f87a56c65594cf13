import { expect, test } from "vitest";
import { explore, loadSpec, prove } from "../src/index.js";
import { runScenarios, simulate } from "../src/internal.js";
import { directory, write } from "./specs.js";

const A = `module A { const N: int
  var x: int
  pure val n = N
  pure def after(f: int => int): int = f(0) * 10 + N
  pure def plus(k: int): int = k + N
  action start = x' = N }`;
const TWO = "import A(N = 1) as p\n import A(N = 2) as q";
const NESTED =
  "module B { const M: int\n import A(N = M) as a\n pure val m = a::n\n val y = a::x\n action start = a::start }";
const BOTH = "import B(M = 1) as p\n import B(M = 2) as q";

const load = (modules: string, body: string, start = "true") =>
  loadSpec(
    write(`${modules}\nmodule main { ${body}\n var t: int
      action init = all { t' = 0, ${start} }\n action step = init }`),
    directory,
  );
const sampling = { main: "main", seed: 1n, samples: 1 };

test.each(
  [
    [
      "exported instances",
      `module B { ${TWO}\n export p\n export q }`,
      "import B.*\n import A.n",
      "p::N * 10 + q::N",
      12,
    ],
    ["instances of an instance", NESTED, BOTH, "p::m * 10 + q::m", 12],
    [
      "an exported instance of an instance",
      "module B { const M: int\n import A(N = M) as a\n export a.* }",
      BOTH,
      "p::n * 10 + q::n",
      12,
    ],
    [
      "an instance exported by its module's name",
      "module B { import A(N = 3).*\n export A.* }",
      "import B.*",
      "n",
      3,
    ],
    [
      "a module both imported and instantiated",
      "module B { import A.*\n import A(N = 2) as a\n pure val m = a::n * 10 + N }",
      "import B(N = 1).*",
      "m",
      21,
    ],
    ["an operator of one instance given to another", "", TWO, "p::after(q::plus)", 21],
    [
      "variables of instances of an instance",
      NESTED,
      BOTH,
      "p::y * 10 + q::y",
      12,
      "p::start, q::start",
    ],
  ].map(([name, modules, body, value, right, start]) => ({
    name,
    modules,
    body,
    value,
    right,
    start,
  })),
)("every engine keeps apart $name", async ({ modules, body, value, right, start }) => {
  const spec = load(
    `${A}\n${modules}`,
    `${body}
      run rightTest = init.expect(${value} == ${right})
      run wrongTest = init.expect(${value} != ${right})`,
    start,
  );
  const [yes, no] = [`${value} == ${right}`, `${value} != ${right}`];
  const explored = (invariant) => explore(spec, { main: "main", invariants: [invariant] }).verdict;
  expect([explored(yes), explored(no)]).toEqual(["holds", "violated"]);
  expect((await prove(spec, { main: "main", invariant: yes })).verdict).toBe("proved");
  expect((await prove(spec, { main: "main", invariant: no })).verdict).toBe("not-inductive");
  expect(simulate(spec, { ...sampling, steps: 1, invariants: [yes] })).toHaveLength(1);
  expect(() => simulate(spec, { ...sampling, steps: 1, invariants: [no] })).toThrow("violates");
  const failed = runScenarios(spec, sampling).filter((run) => "failure" in run);
  expect(failed.map(({ name }) => name)).toEqual(["wrongTest"]);
});

test("variables keep Quint's names, and longer ones where those would be the same", () => {
  const vars = (spec) => explore(spec, { main: "main" }).graph().vars;
  expect(vars(load(A, TWO, "p::start, q::start"))).toEqual(["main::p::x", "main::q::x", "t"]);
  expect(vars(load(A + NESTED, BOTH, "p::start, q::start"))).toEqual([
    "main::p::a::x",
    "main::q::a::x",
    "t",
  ]);
});

test("two instances do not share a constant that both leave open", async () => {
  const spec = load("module A { const N: int\n const K: int }", TWO);
  expect(await prove(spec, { main: "main", invariant: "p::K == q::K" })).toMatchObject({
    verdict: "not-inductive",
  });
});

const POSITIVE = "module A { const N: int\n assume positive = N > 0 }";

test.each([
  [POSITIVE, "import A(N = 0).*", /main::A breaks the assumption positive \(spec\d+\.qnt:2:2\)/],
  [
    POSITIVE,
    "import A(N = 1) as p\n import A(N = 0) as q",
    "main::q breaks the assumption positive",
  ],
  [`${POSITIVE} module B { const M: int\n import A(N = M - 1) as a }`, BOTH, "main::p::a breaks"],
  [`${POSITIVE} module B { import A.* }`, "import B(N = 0) as b", "main::b breaks"],
  [`${POSITIVE} module B { export A.* }`, "import B(N = 0) as b", "main::b breaks"],
  [`${POSITIVE} module B { import A(N = 0) as a }`, "import B.*", "B::a breaks"],
  ["", "assume _ = 1 > 2", /main breaks the assumption \(spec/],
])("every engine refuses a broken assumption: %s %s", async (modules, body, message) => {
  const spec = load(modules, body);
  expect(() => explore(spec, { main: "main" })).toThrow(message);
  expect(() => simulate(spec, { ...sampling, steps: 1, invariants: [] })).toThrow(message);
  expect(() => runScenarios(spec, sampling)).toThrow(message);
  await expect(prove(spec, { main: "main", invariant: "true" })).rejects.toThrow(message);
});

test("an assumption that is met, or is about an open constant, stops nothing", () => {
  const spec = load(POSITIVE, "import A.*\n import A(N = 1) as p");
  expect(explore(spec, { main: "main" }).verdict).toBe("holds");
});

test.each([
  [
    "module A { const N: int\n assume _ = 1 / N > 0 }",
    "import A(N = 0).*",
    "cannot tell whether main::A meets",
  ],
  [`${POSITIVE} module B { import A(N = 1).* }`, "import B(N = 2).*", "is given two values"],
])("what has no clear meaning is refused: %s %s", (modules, body, message) => {
  expect(() => explore(load(modules, body), { main: "main" })).toThrow(message);
});

test.each(["assume N >= 0", "assume", "val v ="])(
  "the syntax error in `%s` has a place",
  (line) => {
    expect(() => load(`module A { const N: int\n ${line} }`, "")).toThrow(
      /does not parse:\nspec\d+\.qnt:2:\d+/,
    );
  },
);
