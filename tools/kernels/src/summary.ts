/** The part of Vitest's JSON report that is read here. */
interface Report {
  testResults: { assertionResults: { fullName: string; status: string }[] }[];
}

/** What the guest left: `uname -rm`, Vitest's report, and its exit status. */
interface Output {
  uname: string;
  report: string;
  status: string;
}

export function summarize({ uname, report, status }: Output): { lines: string[]; ok: boolean } {
  if (report === "") throw new Error("The guest stopped before its tests ended: see above.");
  const { testResults }: Report = JSON.parse(report);
  const tests = testResults.flatMap((file) => file.assertionResults);
  const passed = tests.filter((test) => test.status === "passed");
  const failed = tests.filter((test) => test.status === "failed");
  const skipped = tests.filter((test) => test.status !== "passed" && test.status !== "failed");
  const lines = [
    ...skipped.map((test) => `skipped: ${test.fullName}`),
    ...failed.map((test) => `failed: ${test.fullName}`),
    `Linux ${uname}: ${passed.length} passed, ${failed.length} failed, ${skipped.length} skipped`,
  ];
  if (passed.length + failed.length === 0) lines.push("No test ran.");
  // A hook that throws fails no test: its tests count as skipped.
  else if (failed.length === 0 && status !== "0") lines.push("Vitest failed outside a test.");
  return { lines, ok: passed.length > 0 && failed.length === 0 && status === "0" };
}
