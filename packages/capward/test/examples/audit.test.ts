import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { example } from "./surroundings.js";

function audit(name, ...flags) {
  const args = [example("../bin/capward.js"), "audit", example(name), "--format", "json", ...flags];
  return JSON.parse(String(execFileSync(process.execPath, args)));
}

test.for([
  ["tool-server", 3],
  ["upload-service", 4],
] as const)("%s does no I/O of its own without a capability", ([name, files]) => {
  expect(audit(name, "--no-follow")).toMatchObject({ findings: [], skipped: [], files });
});

test("what the upload service's libraries can do is still reported", () => {
  const { findings } = audit("upload-service");
  expect(findings.every(({ indirect }) => indirect)).toBe(true);
  expect(findings.map(({ via }) => via[1])).toContain("express");
});

test("in plugin-host only the plugin, which the kernel holds, does I/O of its own", () => {
  expect(audit("plugin-host", "--no-follow")).toMatchObject({
    findings: [{ file: "word-count/index.mjs", permission: "fs.read" }],
    skipped: [],
    files: 3,
  });
});

test("the audit of the plain service finds each kind of I/O", () => {
  const { findings } = audit("upload-service-plain");
  expect([...new Set<string>(findings.map(({ permission }) => permission))].sort()).toEqual([
    "env.read",
    "fs.read",
    "fs.write",
    "net.connect",
    "net.listen",
    "process.spawn",
  ]);
});
