import { expect, test } from "vitest";
import { loadSpec } from "../../src/index.js";
import { OPERATORS } from "../../src/translation/operators.js";
import { directory, write } from "../specs.js";
import { compareEdges } from "./edges.js";
import { mistranslating } from "./z3.js";

const spec = loadSpec(
  write(`
  module desk {
    const KEYS: Set[str]
    type Act = Start | Lend({ lent: Set[str] }) | Price(str -> int) | Return(str)
    var out: Set[str]
    var price: str -> int
    var last: Act
    action init = { nondet p = 0.to(1).oneOf()
      all { out' = Set(), price' = KEYS.mapBy(_ => p), last' = Start } }
    action step = any {
      { nondet lent = KEYS.exclude(out).powerset().oneOf()
        all { lent != Set(), out' = out.union(lent), price' = price, last' = Lend({ lent: lent }) } },
      { nondet p = out.setOfMaps(Set(-1, 3)).oneOf()
        all { out' = out, price' = KEYS.mapBy(k => if (out.contains(k)) p.get(k) else price.get(k) / 2), last' = Price(p) } },
      { nondet k = out.oneOf()
        all {
          out' = out.exclude(Set(k)),
          any { price' = price, price' = price.setBy(k, n => n % 2) },
          match last { | Lend(l) => all { l.lent.contains(k), last' = Return(k) } | _ => last' = Start },
        } },
    }
  }
  module small { import desk(KEYS = Set("a", "b")).* }
  module counter {
    const BY: int
    var n: int
    action start = n' = BY
    action move = { nondet d = Set(BY, 1).oneOf()
      if (n > 3) n' = -n else n' = n + d }
  }
  module pair {
    import counter(BY = 2) as a
    import counter(BY = 5) as b
    action init = all { a::start, b::start }
    action step = any { all { a::move, b::move }, all { a::move, b::n' = a::n + b::BY } }
  }`),
  directory,
);

test.each(["small", "pair"])("the step of %s admits each edge and no other", async (main) => {
  const { edges, nonEdges, wrong } = await compareEdges(spec, main);
  expect(wrong).toEqual([]);
  expect(Math.min(edges, nonEdges)).toBeGreaterThan(15);
});

test("a wrong translation loses edges, and admits others", async () => {
  const { wrong } = await mistranslating("exclude", OPERATORS.get("union")!, () =>
    compareEdges(spec, "small", { states: 5, nonEdges: 20 }),
  );
  expect(wrong.join()).toContain("one of the edges is impossible");
  expect(wrong.join()).toContain("one of the nonEdges is possible");
});
