import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { copyData } from "../../src/machine/copy-data.js";

test.each([
  "({ a: [1] })",
  "[{}]",
  "new Map([[1, {}]])",
  "new Set([1])",
  "new Date(5)",
  "new ArrayBuffer(2)",
  "Uint8Array.of(1)",
])("%s from another realm is copied", (source) => {
  const data = runInNewContext(source);
  const copy = copyData(data);
  expect(copy).not.toBe(data);
  expect(structuredClone(copy)).toEqual(structuredClone(data));
});

test.each([
  "new (class Map {})()",
  "new (class extends Set {})()",
  "new Uint8Array(new SharedArrayBuffer(1))",
])("%s from another realm is shared", (source) => {
  const data = runInNewContext(source);
  expect(copyData(data)).toBe(data);
});
