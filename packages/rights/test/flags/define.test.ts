import fc from "fast-check";
import { expect, test } from "vitest";
import { defineFlags, Rights } from "../../src/index.js";
import { codeOf } from "../code.js";

const Wide = defineFlags(
  "Wide",
  { A: 1, B: 2 ** 31, C: 2 ** 32, D: 1n << 99n },
  { AD: ["A", "D"] },
);
const NAMES = ["A", "B", "C", "D"] as const;

test("operations agree with lists of names, past 32 and 64 bits", () => {
  const names = fc.subarray([...NAMES]);
  fc.assert(
    fc.property(names, names, (x, y) => {
      const [a, b] = [Wide.of(...x), Wide.of(...y)];
      const where = (keep: (inX: boolean, inY: boolean) => boolean) =>
        NAMES.filter((name) => keep(x.includes(name), y.includes(name)));
      expect([...a.union(b)]).toEqual(where((p, q) => p || q));
      expect([...a.intersection(b)]).toEqual(where((p, q) => p && q));
      expect([...a.difference(b)]).toEqual(where((p, q) => p && !q));
      expect([...a.toggle(b)]).toEqual(where((p, q) => p !== q));
      expect(a.complement().bits).toBe(Wide.of(...where((p) => !p)).bits);
      expect(a.contains(b)).toBe(y.every((name) => x.includes(name)));
      expect(a.intersects(b)).toBe(y.some((name) => x.includes(name)));
      expect(a.equals(b)).toBe(x.join() === y.join());
      expect([a.size, a.isEmpty]).toEqual([x.length, x.length === 0]);
      expect([...Wide.parse(String(a))]).toEqual(x);
      expect([...Wide.fromBits(a.bits)]).toEqual(x);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("composites are read by name and printed as flags", () => {
  expect(JSON.stringify(Wide.parse("AD|B"))).toBe('"A | B | D"');
  expect(Wide.AD.bits).toBe((1n << 99n) + 1n);
});

test.each<() => unknown>([
  () => Rights.fromBits(8),
  () => Rights.fromBits(-1),
  () => Rights.fromBits(1.5),
  () => Rights.parse(""),
  () => Rights.parse("READ |"),
  () => Rights.parse("constructor"),
  () => Rights.READ.union(1 as never),
  () => Rights.READ.contains(defineFlags("Rights", { READ: 1 }).READ as never),
  () => defineFlags("", { A: 1 }),
  () => defineFlags("X", { A: 0 }),
  () => defineFlags("X", { A: 3 }),
  () => defineFlags("X", { A: 1, B: 1 }),
  () => defineFlags("X", { all: 1 }),
  () => defineFlags("X", { A: 1 }, { A: ["A"] }),
  () => defineFlags("X", { A: 1 }, { B: ["C" as never] }),
])("refuses %s", (action) => expect(codeOf(action)).toBe("ERR_CAP_ARGUMENT"));

test("a set cannot be forged or edited", () => {
  for (const fake of [{ ...Rights.all }, Object.create(Rights.all), new Proxy(Rights.all, {})]) {
    expect(Rights.is(fake)).toBe(false);
    expect(codeOf(() => Rights.READ.union(fake))).toBe("ERR_CAP_FORGED");
  }
  expect([Rights.is(Rights.READ), Rights.is(Wide.A)]).toEqual([true, false]);
  expect(codeOf(() => Reflect.construct(Rights.all.constructor, []))).toBe("ERR_CAP_FORGED");
  for (const target of [Rights, Rights.READ, Object.getPrototypeOf(Rights.READ)])
    expect(Object.isFrozen(target)).toBe(true);
});
