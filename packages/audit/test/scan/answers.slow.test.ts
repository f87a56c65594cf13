import { expect, test } from "vitest";
import { auditedInChildren } from "../analysis/audited.js";

test("an answer far larger than a pipe holds arrives whole", async () => {
  const { findings, skipped } = await auditedInChildren({ "a.js": 'fetch("u");\n'.repeat(40_000) });
  expect([skipped, findings.length]).toEqual([[], 40_000]);
});
