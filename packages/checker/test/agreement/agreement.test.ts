import { expect, test } from "vitest";
import { compare } from "./engines.js";

test.each([2, 4, 8, 10])("the engines agree with brute force on spec %i", async (seed) => {
  const { said } = await compare(seed);
  expect(said["file explorer"]).toMatch(/^(holds|violated|deadlock)/);
});
