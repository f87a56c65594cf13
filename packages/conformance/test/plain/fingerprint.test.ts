import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { fingerprint } from "../../src/plain/fingerprint.js";

test("order is ignored in sets, maps and records, and a number equals its bigint", () => {
  const a = { s: new Set([[1], [2]]), m: new Map(Object.entries({ a: 1, b: 2 })) };
  const b = { m: new Map(Object.entries({ b: 2n, a: 1n })), s: new Set([[2n], [1]]) };
  expect(fingerprint(a)).toBe(fingerprint(b));
});

test("values that only look alike differ", () => {
  const scalars = [1, "1", true, "true", "", undefined, 2n ** 60n];
  const lists = [[], [[]], [1, 2], [2, 1], ["a", "b"], ['a,1"b']];
  const others = [{}, { a: undefined }, new Set(), new Map(), new Set([[1, 2]]), new Map([[1, 2]])];
  const all = [...scalars, ...lists, ...others];
  expect(new Set(all.map(fingerprint)).size).toBe(all.length);
  expect(fingerprint(2 ** 60)).not.toBe(fingerprint(2n ** 60n));
  expect(fingerprint(new Date())).not.toBe(fingerprint({}));
});

test("sets and maps from another realm equal ours", () => {
  const foreign = runInNewContext("new Map([[1, new Set([2])]])");
  expect(fingerprint(foreign)).toBe(fingerprint(new Map([[1, new Set([2])]])));
});
