import { expect, test } from "vitest";
import { auditedInChildren } from "../analysis/audited.js";

test("a file that cannot be analysed is skipped with the reason, and the rest is not lost", async () => {
  const { skipped, findings } = await auditedInChildren({
    "a.js": "let = = 1",
    "b.js": `${"[".repeat(500_000)}${"]".repeat(500_000)}`,
    "c.js": `x = ${"!".repeat(1e6)}1`,
    "d.js": `x = ${'"a" + '.repeat(2000)}fetch("u")`,
  });
  expect(skipped.map(({ file, reason }) => `${file} ${reason}`)).toEqual([
    expect.stringMatching(/^a.js syntax error on line 1/),
    expect.stringMatching(/^b.js nested too deeply/),
    expect.stringMatching(/^c.js nested too deeply/),
  ]);
  expect(findings.map(({ file }) => file)).toEqual(["d.js"]);
});

test("a file that takes its process down costs none of the many around it", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 600 }, (_, i) => [`${i}.js`, 'fetch("u")']),
  );
  const report = await auditedInChildren({ ...files, "300.js": "[".repeat(1e6) });
  expect(report.skipped.map(({ file }) => file)).toEqual(["300.js"]);
  expect(new Set(report.findings.map(({ file }) => file)).size).toBe(599);
});
