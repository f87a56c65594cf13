import { expect, test } from "vitest";
import { summarize } from "../src/summary.js";

function summaryOf(statuses, status) {
  const assertionResults = statuses.map((status, at) => ({ fullName: `test ${at}`, status }));
  const report = JSON.stringify({ testResults: [{ assertionResults }] });
  return summarize({ uname: "6.1.0 aarch64", report, status });
}

test("gives the kernel and the counts, and names what did not pass", () => {
  expect(summaryOf(["passed", "failed", "skipped", "passed"], "1").lines).toEqual([
    "skipped: test 2",
    "failed: test 1",
    "Linux 6.1.0 aarch64: 2 passed, 1 failed, 1 skipped",
  ]);
});

test.each([
  [["passed", "skipped"], "0", true],
  [["passed", "failed"], "0", false],
  [["passed", "skipped"], "1", false],
  [["passed"], "", false],
  [["skipped"], "0", false],
  [[], "0", false],
])("%j with exit status %j succeeds: %s", (statuses, status, ok) => {
  expect(summaryOf(statuses, status).ok).toBe(ok);
});

test("a guest that left no report is an error", () => {
  expect(() => summarize({ uname: "", report: "", status: "" })).toThrow("stopped before");
});
