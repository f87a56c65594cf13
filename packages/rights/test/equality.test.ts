import assert from "node:assert";
import { guard, Rights } from "@capward/rights";
import { expect, test } from "vitest";

test.each([
  ["sets of rights", Rights.READ, Rights.WRITE],
  ["guards", guard(1, Rights.READ).guarded, guard(2, Rights.READ).guarded],
])("%s that differ compare unequal", (_, a, b) => {
  expect(a).not.toEqual(b);
  assert.notDeepStrictEqual(a, b);
});

test("sets of the same rights compare equal", () => {
  const [a, b] = [Rights.READ.union(Rights.WRITE), Rights.WRITE.union(Rights.READ)];
  expect(a).toStrictEqual(b);
  assert.deepStrictEqual(a, b);
});
