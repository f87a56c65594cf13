import { expect, it } from "vitest";
import { branded } from "../../src/proofs/index.js";
import { expectRefusal } from "./refused.js";

it("proves only whole positions in range", () => {
  branded(["a", "b"], (a) => {
    expect([-0, 1].map((n) => a.index(n).position)).toEqual([0, 1]);
    for (const n of [-1, 2, 0.5, NaN, Infinity, "0", 0n]) expect(a.index(n)).toBeUndefined();
  });
});

it("still reads every element after the original shrinks", async () => {
  const array = ["a", "b"];
  const read = branded(array, async (a) => {
    await Promise.resolve();
    return a.indexes().map(a.get);
  });
  array.length = 0;
  expect(await read).toEqual(["a", "b"]);
});

it("ends the view with its callback", () => {
  const [view, index] = branded([1], (a) => [a, a.index(0)]);
  for (const use of [() => view.get(index), () => view.index(0), view.indexes])
    expectRefusal(use, "REVOKED");
});

it("refuses bad arguments", () => {
  const sparse = [1];
  sparse[2] = 3;
  expectRefusal(() => branded(sparse, () => 1), "ARGUMENT", "hole at 1");
  expectRefusal(() => branded("ab", () => 1), "ARGUMENT", "array");
  expectRefusal(() => branded([], null), "ARGUMENT", "callback");
});
