import { expect, test, vi } from "vitest";
import { loadSpec } from "../src/index.js";
import { checkWithExplorer, type BoundedQuery } from "../src/internal.js";
import { directory, write } from "./specs.js";

const load = (body: string) => loadSpec(write(`module m {\n${body}\n}`), directory);
const DEFAULTS = { main: "m", init: "init", step: "step", invariants: [], deadlocks: true };
const check = (spec, query: Partial<BoundedQuery>) =>
  checkWithExplorer(spec, { ...DEFAULTS, length: 5, ...query });
const int = (n: number) => ({ "#bigint": String(n) });

const counter = load(`
  var x: int
  var y: int
  action init = all { x' = 0, y' = 0 }
  action step = all { x' = x + 1, y' = y + 2 }
  action upTo2 = all { x < 2, step }
  action fork = any { all { x == 0, x' = 1, y' = y }, all { x <= 1, x' = x + 2, y' = y } }
  val paired = y == 2 * x and x.in(Nat) and 0.to(3).contains(x)`);

test("the bound is exact, on a spec with no end", () => {
  expect(check(counter, { invariants: ["x < 3"], length: 2 })).toEqual({ verdict: "holds" });
  expect(check(counter, { invariants: ["true", "x < 3"], length: 3 })).toMatchObject({
    invariant: "x < 3",
    trace: { states: [0, 1, 2, 3].map((n) => ({ x: int(n) })) },
  });
});

test("a deadlock counts only before the bound, and only when asked for", () => {
  expect(check(counter, { step: "upTo2", length: 2 }).verdict).toBe("holds");
  expect(check(counter, { step: "upTo2", deadlocks: false }).verdict).toBe("holds");
  expect(check(counter, { step: "upTo2", length: 3 })).toMatchObject({
    verdict: "deadlock",
    trace: { states: [0, 1, 2].map((n) => ({ x: int(n) })) },
  });
});

test("a deadlock comes before a longer violation that was met first", () => {
  expect(check(counter, { step: "fork", invariants: ["x != 3"] })).toMatchObject({
    verdict: "deadlock",
    trace: { states: [{ x: int(0) }, { x: int(2) }] },
  });
});

test("a predicate starts from every state that meets it", () => {
  const from = (invariant: string) =>
    check(counter, { init: "paired", invariants: [invariant], length: 1 });
  expect(from("y == 2 * x").verdict).toBe("holds");
  expect(from("paired")).toMatchObject({ trace: { states: [{ x: int(3) }, { x: int(4) }] } });
});

test.each([
  ["x >= 0 and y == 0", "unsupported", "x.in(S)"],
  ["x == 0", "unsupported", "y.in(S)"],
  ["x == 0 and y == 0 and x > y", "error", "no initial state"],
  ["x == 0 and y == 0 and 1 / x == 0", "error", "runtime error"],
  ["{ nondet n = Int.oneOf()  all { x' = n, y' = n } }", "unsupported", "infinite set"],
])("a start of %s has no verdict", (init, reason, cause) => {
  expect(check(counter, { init })).toEqual({
    verdict: "unknown",
    reason,
    cause: expect.stringContaining(cause),
  });
});

const labelled = load(`
  var x: int
  var last: int
  action init = all { x' = 0, last' = 0 }
  action step = { nondet n = 1.to(20).oneOf()  all { x' = 1 - x, last' = n } }
  action counted = all { q::debug("expanded", true), step }
  action reading = all { x' = x, last' = last + 1 }`);

test("a write-only variable is judged and traced, and multiplies no work", () => {
  expect(check(labelled, { invariants: ["x == 1 or last != 17"] })).toMatchObject({
    trace: { states: [{ last: int(0) }, { x: int(1) }, { x: int(0), last: int(17) }] },
  });
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  expect(check(labelled, { step: "counted" }).verdict).toBe("holds");
  const once = log.mock.calls.length;
  log.mockRestore();
  // Quint's step runs again for each of the 20 choices, in each of the two states.
  expect(once).toBe(2 * 20);
});

test("a variable named last that the step reads tells states apart", () => {
  expect(check(labelled, { step: "reading", invariants: ["last < 3"] }).verdict).toBe("violated");
});
