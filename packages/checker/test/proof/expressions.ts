/** Seeded, well-typed Quint expressions over the prover's fragment. */

export function random(seed: number) {
  return (bound: number) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * bound);
  };
}

export const DECLARATIONS = `
  type Mark = Blank | Count(int) | Named({ name: str, on: bool })
  var i: int  var j: int  var b: bool  var s: str  var mark: Mark
  var rec: { n: int, items: Set[int] }
  var ints: Set[int]  var pairs: Set[(int, str)]  var marks: Set[Mark]
  var table: int -> int  var groups: Mark -> Set[int]
  pure def twice(f: int => int, n: int): int = f(f(n))`;

export const STATES = [
  `i' = -7, j' = 2, b' = true, s' = "a", mark' = Count(2), rec' = { n: 1, items: Set(0, 2) },
   ints' = Set(1, 2), pairs' = Set((1, "a"), (2, "b")), marks' = Set(Blank, Count(2)),
   table' = Map(1 -> 2, 2 -> -3), groups' = Map(Blank -> Set(1), Count(2) -> Set())`,
  `i' = 1, j' = -2, b' = false, s' = "c", mark' = Named({ on: true, name: "a" }), rec' = { items: Set(), n: 0 },
   ints' = Set(-2, 0, 1), pairs' = Set(), marks' = Set(Named({ name: "a", on: true })),
   table' = Map(0 -> 0, 1 -> 1, -2 -> 1), groups' = Map(Named({ name: "a", on: true }) -> Set(0, 1))`,
  `i' = 2, j' = 2, b' = true, s' = "b", mark' = Blank, rec' = { n: -1, items: Set(2) },
   ints' = Set(), pairs' = Set((2, "a"), (2, "b")), marks' = Set(), table' = Map(), groups' = Map()`,
];

// <T> is any expression of type T. <T x:U> may also use x, of type U. The first list has the leaves.
const GRAMMAR: Record<string, [string[], string[]]> = {
  int: [
    ["i", "j", "i", "j", "0", "1", "2", "(-3)"],
    [
      "(<int> + <int>)",
      "(<int> - <int>)",
      "(<int> * <int>)",
      "(<int> / <int>)",
      "(<int> % <int>)",
      "(i / j)",
      "(i % j)",
      "(-(<int>))",
      "((<int>)^2)",
      "((<int>)^0)",
      "<map>.get(<int>)",
      "<rec>.n",
      "<list>.length()",
      "<list>.head()",
      "<list>[<int>]",
      "<list>.foldl(<int>, (y, x) => 2 * y - <int x:int>)",
      "<list>.foldr(<int>, (x, y) => 2 * y - <int x:int>)",
      "<few>.fold(<int>, (y, x) => y + <int x:int>)",
      "<few>.fold(0, (y, x) => if (x > y) x else y)",
      "<few>.getOnlyElement()",
      "<pair>._1",
      "Set(<int>, <int>, <int>).size()",
      "0.to(3).filter(x => <bool x:int>).size()",
      "(if (<bool>) <int> else <int>)",
      "twice(x => x * 2 - 1, <int>)",
      "{ val x = <int>\n <int x:int> }",
      "(match <mark> { | Count(x) => <int x:int> | Named(_) => <int> | _ => <int> })",
    ],
  ],
  bool: [
    ["b", "(i < j)", "(j > 0)"],
    [
      "not(<bool>)",
      "assert(<bool>)",
      "(<bool> and <bool>)",
      "(<bool> or <bool>)",
      "(<bool> implies <bool>)",
      "(<bool> iff <bool>)",
      "all { <bool>, <bool> }",
      "any { b, i == j }",
      "(<int> < <int>)",
      "(<int> <= <int>)",
      "(<int> > <int>)",
      "(<int> >= <int>)",
      "(i <= j)",
      "(i >= j)",
      "(<int> != <int>)",
      "(<str> == <str>)",
      "(<ints> == <ints>)",
      "(<map> == <map>)",
      "(<mark> == <mark>)",
      "(<rec> == <rec>)",
      "(<list> == <list>)",
      "Set(<list>, <list>).contains(<list>)",
      "<few>.allListsUpTo(2).contains(<list>)",
      "(table == table.keys().mapBy(_ => 1))",
      "(Set() == ints)",
      "(table.keys().contains(i) implies table.get(i) > 0)",
      "<ints>.contains(<int>)",
      "(<pair>).in(<pairs>)",
      "<marks>.contains(<mark>)",
      "<ints>.subseteq(<ints>)",
      "Nat.contains(<int>)",
      "Int.contains(<int>)",
      "<ints>.forall(x => <bool x:int>)",
      "<ints>.exists(x => <bool x:int>)",
      "<marks>.exists(x => <bool x:mark>)",
      "Bool.forall(x => <bool x:bool>)",
      "<ints>.forall(x => <ints>.exists(y => x < y))",
      "<ints>.powerset().contains(<ints>)",
      "Set(<int>, <int>).powerset().exists(x => x == <ints>)",
      "Set(1, 2).setOfMaps(Set(-3, 2, j)).contains(<map>)",
      "Set(<ints>, <ints>).contains(<ints>)",
    ],
  ],
  str: [
    ["s", '"a"', '"b"'],
    ["<pair>._2", "(if (<bool>) <str> else <str>)"],
  ],
  pair: [["(j, s)", '(1, "a")'], ["(<int>, <str>)"]],
  rec: [
    ["rec"],
    ["{ n: <int>, items: <ints> }", "{ ...<rec>, n: <int> }", "(if (<bool>) <rec> else <rec>)"],
  ],
  mark: [
    ["mark", "Blank"],
    ["Count(<int>)", "Named({ on: <bool>, name: <str> })", "(if (<bool>) <mark> else <mark>)"],
  ],
  ints: [
    ["ints", "ints", "Set(1, j)"],
    [
      "Set(<int>, <int>)",
      "j.to(2)",
      "(-1).to(1)",
      "<ints>.union(<ints>)",
      "<ints>.intersect(<ints>)",
      "<ints>.exclude(<ints>)",
      "<ints>.filter(x => <bool x:int>)",
      "<ints>.map(x => <int x:int>)",
      "<pairs>.map(x => x._1)",
      "<map>.keys()",
      "<rec>.items",
      "<list>.indices()",
      "<few>.fold(<ints>, (y, x) => y.exclude(Set(x)))",
      "groups.get(<mark>)",
      "<ints>.map(x => Set(x, <int>)).flatten()",
      "(if (<bool>) <ints> else <ints>)",
    ],
  ],
  few: [
    ["Set(i, j, 2)", "Set(j, 2)", "0.to(2).filter(n => n >= j)"],
    ["Set(<int>, <int>)", "<few>.filter(x => <bool x:int>)", "(if (<bool>) <few> else <few>)"],
  ],
  list: [
    ["[i, j]", "[2, j, i].select(n => n > 0)", "(if (b) [j] else [1, i, 0])"],
    [
      "[<int>, <int>]",
      "range(1, 3)",
      "<list>.append(<int>)",
      "<list>.concat(<list>)",
      "<list>.tail()",
      "<list>.slice(<int>, <int>)",
      "<list>.slice(1, j)",
      "<list>.replaceAt(<int>, <int>)",
      "<list>.select(x => <bool x:int>)",
      "<list>.foldl([], (y, x) => [x].concat(y))",
      "(if (<bool>) <list> else <list>)",
    ],
  ],
  pairs: [
    ["pairs"],
    [
      "tuples(<ints>, Set(<str>, <str>))",
      "<pairs>.filter(x => <bool x:pair>)",
      "<pairs>.map(((x, y)) => (x + 1, y))",
    ],
  ],
  marks: [
    ["marks"],
    ["groups.keys()", "<marks>.union(<ints>.map(x => Count(x)))", "<marks>.exclude(Set(<mark>))"],
  ],
  map: [
    ["table"],
    [
      "Map(<int> -> <int>, <int> -> <int>)",
      "<ints>.mapBy(x => <int x:int>)",
      "<few>.map(x => (x, <int x:int>)).setToMap()",
      "<map>.put(<int>, <int>)",
      "<map>.set(<int>, <int>)",
      "<map>.setBy(<int>, x => <int x:int>)",
      "(if (<bool>) <map> else <map>)",
    ],
  ],
};

/** These need a state whose values are listed, as it is while steps are unrolled. */
export const BOUNDED = [
  "ints.size() + marks.size() + j.to(i).size()",
  "ints.fold(0, (sum, n) => sum + table.get(n))",
  "table.keys().fold(table, (m, k) => m.setBy(k, v => v + k))",
  "pairs.map(p => (p._2, p._1)).setToMap()",
  "range(j, 3)",
  "i ^ j",
  "marks.getOnlyElement()",
  "ints.powerset().map(part => part.size())",
  "Set(ints, rec.items, Set()).mapBy(part => part.size())",
  "groups.keys().map(m => { mark: m, items: [groups.get(m)] })",
];

/** For each rule of the grammar and each depth, one expression with that rule on top. */
export function expressions(seed: number, depths: number[]): string[] {
  const next = random(seed);
  const oneOf = (items: string[]) => items[next(items.length)];
  let count = 0;
  function fill(rule: string, depth: number, locals: [string, string][]): string {
    const name = `x${count++}`;
    return rule
      .replaceAll(/\bx\b/g, name)
      .replaceAll(/\by\b/g, `${name}y`)
      .replaceAll(/<(\w+)(?: (\w+):(\w+))?>/g, (_, type, local, localType) => {
        const known: [string, string][] = local ? [...locals, [local, localType]] : locals;
        const [leaves, rules] = GRAMMAR[type];
        if (depth > 0 || (local && localType !== type && depth === 0))
          return fill(oneOf(rules), depth - 1, known);
        const usable = known.filter(([, other]) => other === type).map(([id]) => id);
        return oneOf(usable.length > 0 && next(4) > 0 ? usable : leaves);
      });
  }
  const rules = Object.values(GRAMMAR).flatMap(([, all]) => all);
  return depths.flatMap((depth) => rules.map((rule) => fill(rule, depth, [])));
}
