import { expect, test } from "vitest";
import { featuresOf, weaknessesOf } from "../../src/kernel/features.js";
import { lowered } from "../../src/kernel/lowering.js";
import { LEVELS } from "./levels.js";

const KERNEL = { landlockVersion: 4, waitsKillably: true, hasPortRange: true, hasPidfs: false };

test("features can be lowered, and never raised", () => {
  expect(lowered(KERNEL, JSON.stringify(LEVELS[2]))).toEqual({ ...KERNEL, ...LEVELS[2] });
  expect(lowered(KERNEL, JSON.stringify(LEVELS[5]))).toEqual(KERNEL);
});

test.each(["1", "yes", '{"landlock":2}', '{"hasPidfs":0}'])("%s is an error", (text) => {
  expect(() => lowered(KERNEL, text)).toThrow("CAPWARD_TEST_FEATURES");
});

test("only a kernel that needs a stand-in has weaknesses", () => {
  const of = (level) => weaknessesOf(featuresOf({ ...KERNEL, ...level }));
  expect(of({ landlockVersion: 6, hasPidfs: true })).toEqual([]);
  for (const level of Object.values(LEVELS)) expect(of(level)).not.toEqual([]);
});
