import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readJson } from "./read-json.js";
/** Adds up the `build/tests.json` that each workspace's `test` script writes. */
export function countTests(root) {
    const counts = { passed: 0, failed: 0, skipped: 0, gaps: [] };
    for (const workspace of testedWorkspaces(root)) {
        const report = readJson(join(root, workspace, "build/tests.json"));
        const { numTotalTests = 0, numPassedTests = 0, numFailedTests = 0 } = report ?? {};
        counts.passed += numPassedTests;
        counts.failed += numFailedTests;
        counts.skipped += numTotalTests - numPassedTests - numFailedTests;
        if (!report)
            counts.gaps.push(`the tests of ${workspace} left no build/tests.json`);
        else if (!report.success && numFailedTests === 0)
            counts.gaps.push(`the tests of ${workspace} did not run to their end`);
    }
    return counts;
}
function testedWorkspaces(root) {
    return ["packages", "tools"]
        .filter((top) => existsSync(join(root, top)))
        .flatMap((top) => readdirSync(join(root, top)).map((name) => `${top}/${name}`))
        .filter((workspace) => {
        const manifest = join(root, workspace, "package.json");
        return readJson(manifest)?.scripts?.test !== undefined;
    });
}
