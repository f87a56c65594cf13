import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { isAbortSignal, isError, isUrl } from "../src/realm.js";

test("an error is known whichever realm made it", () => {
  expect(isError(runInNewContext("new TypeError('x')"))).toBe(true);
  expect(isError(AbortSignal.abort().reason)).toBe(true);
  expect(isError(Object.create(Error.prototype))).toBe(true);
  expect(() => readFileSync("")).toThrow(expect.toSatisfy(isError));
  for (const other of [null, undefined, "x", [], { name: "Error", message: "x" }])
    expect(isError(other)).toBe(false);
});

test("a URL and a signal are told from their look-alikes", () => {
  expect([new URL("file:///a"), "file:///a", { href: "file:///a" }, null].map(isUrl)).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect([AbortSignal.abort(), { aborted: true }, null].map(isAbortSignal)).toEqual([
    true,
    false,
    false,
  ]);
});
