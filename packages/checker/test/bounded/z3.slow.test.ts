import { expect, test } from "vitest";
import { checkWithExplorer } from "../../src/bounded/explorer.js";
import type { BoundedQuery, BoundedResult } from "../../src/bounded/query.js";
import { checkWithZ3, type Limits } from "../../src/bounded/z3.js";
import { loadSpec } from "../../src/index.js";
import { BAG, directory, run, write } from "../specs.js";

const check = (body: string, query: Partial<BoundedQuery> = {}, limits?: Partial<Limits>) =>
  checkWithZ3(
    loadSpec(write(`module m {\n${body}\n}`), directory),
    { main: "m", init: "init", step: "step", invariants: [], length: 5, deadlocks: true, ...query },
    limits,
  );

async function statesOf(verdict: string, ...args: Parameters<typeof check>) {
  const result = await check(...args);
  expect(result).toMatchObject({ verdict });
  return "trace" in result ? result.trace.states : [];
}

const big = (n: number) => ({ "#bigint": String(n) });
const counter = (step: string) => `var n: int\naction init = n' = 0\naction step = ${step}`;
const unknown = (reason: string, cause: RegExp) => ({
  verdict: "unknown",
  reason,
  cause: expect.stringMatching(cause),
});

const bank = (guard: string) => `
  type Last = Opened | Paid({ amount: int }) | Took(int)
  var balances: str -> int
  var last: Last
  val NAMES = Set("ann", "bo")
  action init = all { balances' = NAMES.mapBy(_ => 0), last' = Opened }
  action step = {
    nondet name = NAMES.oneOf()
    nondet n = Int.oneOf()
    any {
      all { n > 1000000, balances' = balances.setBy(name, b => b + n), last' = Paid({ amount: n }) },
      all { n > 0, ${guard}, balances' = balances.setBy(name, b => b - n), last' = Took(n) },
    }
  }
  val solvent = NAMES.forall(name => balances.get(name) >= 0)
  val typed = balances.keys() == NAMES and solvent`;

test("finds the shortest overdraft among unbounded integers, and none in a sound bank", async () => {
  const query = { invariants: ["true", "solvent"] };
  const result = await check(bank("balances.get(name) > 0"), query);
  expect(result).toMatchObject({
    invariant: "solvent",
    trace: {
      vars: ["balances", "last"],
      states: ["Opened", "Paid", "Took"].map((tag) => ({ last: { tag } })),
    },
  });
  expect(await check(bank("balances.get(name) >= n"), query)).toEqual({ verdict: "holds" });
});

test("covers exactly the runs of the length", async () => {
  const query = { invariants: ["n < 3"] };
  expect(await check(counter("n' = n + 1"), { ...query, length: 2 })).toEqual({ verdict: "holds" });
  expect(await statesOf("violated", counter("n' = n + 1"), { ...query, length: 3 })).toEqual(
    [0, 1, 2, 3].map((n) => ({ n: big(n) })),
  );
});

test("writes a state as the explorer does", async () => {
  const invariant = "last != Drop((3, true)) or bag != Set(4)";
  const expected = run(BAG, { invariants: [invariant] });
  if (expected.verdict !== "violated") throw new Error(expected.verdict);
  const states = await statesOf("violated", BAG, { invariants: [invariant] });
  expect(states).toHaveLength(expected.counterexample.trace.states.length);
  expect(JSON.stringify(states.at(-1))).toBe(
    JSON.stringify(expected.counterexample.trace.states.at(-1)),
  );
});

test.each([
  ["{ nondet k = Set(1, 2).oneOf()\n all { n + k <= 3, n' = n + k } }", 3, 3],
  ["{ nondet k = Int.oneOf()\n all { k > n, k < 100, n' = k } }", 2, 99],
  ["{ nondet k = 1.to(2).filter(k => k > n).oneOf()\n n' = k }", 2, 2],
])("finds the deadlock of %s", async (step, count, last) => {
  const states = await statesOf("deadlock", counter(step));
  expect([states.length, states.at(-1)]).toEqual([count, { n: big(last) }]);
  expect(await check(counter(step), { deadlocks: false })).toEqual({ verdict: "holds" });
  expect(await check(counter(step), { length: count - 1 })).toEqual({ verdict: "holds" });
});

test("picks too many to split into branches still find a deadlock", async () => {
  const pick = (name: string) =>
    `{ nondet k = 0.to(19).map(i => (i, i)).oneOf()\n all { k._1 > ${name}, ${name}' = k._2 } }`;
  const body = `var a: int  var b: int  var c: int
    action init = all { a' = 0, b' = 0, c' = 0 }
    action step = all { ${["a", "b", "c"].map(pick).join(", ")} }`;
  expect(await statesOf("deadlock", body)).toHaveLength(2);
  expect(
    await check(body, { invariants: ["a + b + c < 58"], deadlocks: false, length: 3 }),
  ).toEqual({
    verdict: "holds",
  });
});

test("a step that needs a different pick in each state is no deadlock", async () => {
  const step = "{ nondet k = Int.oneOf()\n nondet d = Nat.oneOf()\n all { k == n, n' = k + d } }";
  expect(await check(counter(step))).toEqual({ verdict: "holds" });
});

test("starts from any state that meets a predicate", async () => {
  const query = { init: "typed", invariants: ["typed"], length: 1, deadlocks: false };
  expect(await check(bank("balances.get(name) >= n"), query)).toEqual({ verdict: "holds" });
  expect(await statesOf("violated", bank("balances.get(name) > 0"), query)).toHaveLength(2);
  const sets = "var s: Set[int]\naction step = s' = s.map(i => i + 1)";
  const init = "s.subseteq(1.to(3)) and s.size() == 1";
  expect(await statesOf("violated", sets, { init, invariants: ["not(s.contains(4))"] })).toEqual(
    [3, 4].map((n) => ({ s: { "#set": [big(n)] } })),
  );
});

test.each([
  ["n' = n + 1 + 0 / (2 - n)", "true", /in step: .*:4:\d+: division by zero/],
  ["n' = n + 1", "[1, 2][n] > 0", /in invariant .*lacks the index/],
])(
  "reports the runtime error of %s and %s, once it is in reach",
  async (step, invariant, cause) => {
    const body = counter(step);
    expect(await check(body, { invariants: [invariant] })).toEqual(unknown("error", cause));
    expect(await check(body, { invariants: [invariant], length: 1 })).toEqual({ verdict: "holds" });
  },
);

test("refuses a fold that depends on the order, but only where it does", async () => {
  const body = counter("n' = n + 1");
  const query = { invariants: ["0.to(n).fold(0, (_, i) => i) == n"] };
  expect(await check(body, query)).toEqual(unknown("unsupported", /order of the set/));
  expect(await check(body, { ...query, length: 0 })).toEqual({ verdict: "holds" });
  const sum = { invariants: ["2 * 0.to(n).fold(0, (a, i) => a + i) == n * (n + 1)"] };
  expect(await check(body, sum)).toEqual({ verdict: "holds" });
});

test("pruning a state changes no verdict and no trace's length", async () => {
  const body = `${BAG}
    var log: List[{ at: int, items: Set[int] }]
    action first = all { init, log' = [] }
    action later = all { step, log' = if (bag.size() % 2 == 1) log.append({ at: log.length(), items: bag }) else log }`;
  for (const invariant of [
    "bag.size() < 4",
    "bag.size() < 5 and seen.keys() == bag",
    "log.length() < 2 or log[0].items == log[1].items",
    "log.indices().forall(i => log[i].at == i)",
    "log.select(entry => entry.items.size() == 3) == [] or last != Drop((2, false))",
  ]) {
    const query = {
      main: "m",
      init: "first",
      step: "later",
      invariants: [invariant],
      length: 4,
      deadlocks: true,
    };
    const outcome = (result: BoundedResult) => [
      result.verdict,
      "trace" in result && result.trace.states.length,
    ];
    const expected = outcome(
      checkWithExplorer(loadSpec(write(`module m { ${body} }`), directory), query),
    );
    expect(expected[0]).not.toBe("unknown");
    for (const unpruned of [0, Infinity])
      expect(outcome(await check(body, query, { unpruned }))).toEqual(expected);
  }
});

test("refuses past its limit on work, and an open constant", async () => {
  expect(await check(BAG, {}, { translation: 500 })).toEqual(
    unknown("limit", /more than 500 units of work/),
  );
  expect(await check(`const K: int\n${counter("n' = K")}`)).toEqual(
    unknown("unsupported", /:5:\d+: the constant K/),
  );
});
