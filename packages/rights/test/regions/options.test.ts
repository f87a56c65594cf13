import { expect, test } from "vitest";
import { RegionSet, Rights } from "../../src/index.js";

const make = (options) => new RegionSet(Rights, options);
const find = (options) => make({}).findFree(1, options);

test.each([
  ["length", "size", make],
  ["end", "size", make],
  ["base", "start", make],
  ["backEnd", "backend", make],
  ["alignment", "align", find],
  ["start", "from", find],
])("%s in place of %s is refused", (key, meant, call) => {
  const message = expect.stringContaining(`Did you mean "${meant}"?`);
  expect(() => call({ [key]: 8 })).toThrow(
    expect.objectContaining({ code: "ERR_CAP_ARGUMENT", message }),
  );
});

test("harmless keys are let through", () => {
  expect(make({ start: 8, size: 8, end: 16, name: "heap" }).findFree(8)).toBe(8);
});
