import fc from "fast-check";
import { expect, test } from "vitest";
import { exclusion, isExcluded, roughlyExcluded } from "../../src/fs/paths/exclusions.js";
import { parsePattern } from "../../src/fs/paths/pattern.js";

const spelt = (...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 5 });

test("the rough test misses no excluded path", () => {
  let excluded = 0;
  const lines = spelt("a", "b", "😀", "*", "**", "?", "\\", "/");
  const names = fc.array(spelt("a", "b", "😀", "*", "?", "\\"), { minLength: 1, maxLength: 3 });
  const property = fc.property(lines, names, (line, below) => {
    const all = [exclusion("except", "/top", parsePattern(line)), exclusion("hide", "/top/b")];
    const real = `/top/${below.join("/")}`;
    if (!isExcluded(all, real, () => true)) return;
    excluded++;
    expect(roughlyExcluded(all)(real)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(excluded).toBeGreaterThan(300);
});

test.runIf(process.platform === "linux")("it passes over a path without a pattern's text", () => {
  const isNear = roughlyExcluded([exclusion("hide", "/top", parsePattern("**/.env*"))]);
  expect(["/top/src/env.ts", "/top/src/.env.local"].map(isNear)).toEqual([false, true]);
});
