import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readJson } from "../read-json.js";

interface VitestReport {
  readonly success: boolean;
  readonly numTotalTests: number;
  readonly numPassedTests: number;
  readonly numFailedTests: number;
}

export interface TestCounts {
  passed: number;
  failed: number;
  skipped: number;
  /** Workspaces whose tests left no result, or broke outside any test. */
  readonly gaps: string[];
}

/** The scripts that run vitest, and the report that each writes. */
const REPORTS = { test: "build/tests.json", "test:slow": "build/slow-tests.json" };
type Script = keyof typeof REPORTS;

/** Adds up the reports of these scripts, in each workspace that has them. */
export function countTests(root: string, scripts: readonly Script[]): TestCounts {
  const counts: TestCounts = { passed: 0, failed: 0, skipped: 0, gaps: [] };
  const runs = scripts.flatMap((script) =>
    workspacesWith(root, script).map((workspace) => ({ workspace, file: REPORTS[script] })),
  );
  for (const { workspace, file } of runs) {
    const report = readJson<VitestReport>(join(root, workspace, file));
    const { numTotalTests = 0, numPassedTests = 0, numFailedTests = 0 } = report ?? {};
    counts.passed += numPassedTests;
    counts.failed += numFailedTests;
    counts.skipped += numTotalTests - numPassedTests - numFailedTests;
    if (!report) counts.gaps.push(`the tests of ${workspace} left no ${file}`);
    else if (!report.success && numFailedTests === 0)
      counts.gaps.push(`the tests of ${workspace} did not run to their end`);
  }
  return counts;
}

function workspacesWith(root: string, script: Script): string[] {
  return ["packages", "tools"]
    .filter((top) => existsSync(join(root, top)))
    .flatMap((top) => readdirSync(join(root, top)).map((name) => `${top}/${name}`))
    .filter((workspace) => {
      const manifest = join(root, workspace, "package.json");
      return (
        readJson<{ scripts: Record<string, string> }>(manifest)?.scripts?.[script] !== undefined
      );
    });
}
