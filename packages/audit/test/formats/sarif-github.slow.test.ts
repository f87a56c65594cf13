import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { render } from "../../src/formats/index.js";
import { lineHashes } from "../../src/formats/sarif-places.js";
import { folder, run } from "../cli/run.js";
import { finding, report, view } from "./reports.js";

async function written(findings) {
  const warnings = [];
  const log = await render("sarif", { ...view(report(findings)), warn: (w) => warnings.push(w) });
  return { log, warnings, ...JSON.parse(log).runs[0] };
}

test("a folder's paths start at the repository's root, in a category of its own", async () => {
  const text = '\n  require("fs").rmSync(a);';
  const root = folder({ ".git/HEAD": "", "apps/my web/a#.js": text });
  const sarif = async (directory) =>
    JSON.parse((await run(root, `audit ${directory} --format sarif`)).stdout).runs[0];
  const [apps, whole] = [await sarif("apps"), await sarif(".")];
  expect(apps.automationDetails).toEqual({ id: "capward/apps/" });
  expect(whole.automationDetails).toBeUndefined();
  for (const { results } of [apps, whole]) {
    expect(results[0].locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: "apps/my%20web/a%23.js" },
      region: { startLine: 2, startColumn: 3, endLine: 2, endColumn: 23 },
    });
    expect(results[0].partialFingerprints.primaryLocationLineHash).toBe(lineHashes(text)(2));
  }
});

test("line hashes are those of GitHub's upload action", () => {
  expect(lineHashes("")(1)).toBe("c129715d7a2bc9a3:1");
  expect(lineHashes(" a\r\nb\n  \t\tc\n d")(1)).toBe("271789c17abda88f:1");
  expect(lineHashes("ab\n".repeat(100))(3)).toMatch(/:3$/);
});

test("past 25,000 results, what cannot run goes first, and the log says so", async () => {
  const { results, warnings, invocations } = await written([
    finding({ risk: "critical", reach: "unloaded" }),
    finding({ risk: "low", reach: "test" }),
    ...Array.from({ length: 24_998 }, () => finding({ risk: "medium", reach: "test" })),
    finding({ risk: "low", reach: "entry" }),
    finding({ risk: "critical", reach: "tooling", denied: "deny" }),
  ]);
  expect(results).toHaveLength(25_000);
  expect(new Set(results.map((each) => `${each.properties.reach} ${each.level}`))).toEqual(
    new Set(["test warning", "entry note", "tooling error"]),
  );
  expect(warnings).toEqual([expect.stringMatching(/^2 of 25002/), expect.stringMatching(/5000/)]);
  expect(invocations[0].toolExecutionNotifications.map((n) => n.message.text)).toEqual(warnings);
});

test("a log is cut to 10 MB gzipped", async () => {
  const noise = (i) =>
    createHash("shake256", { outputLength: 60_000 }).update(`${i}`).digest("base64url");
  const { log, warnings } = await written(
    Array.from({ length: 180 }, (_, i) => finding({ api: noise(i) })),
  );
  expect(gzipSync(log).length).toBeLessThan(10_000_000);
  expect(warnings).toEqual([expect.stringMatching(/^\d\d of 180 findings/)]);
});
