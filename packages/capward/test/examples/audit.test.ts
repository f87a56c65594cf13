import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { example } from "./surroundings.js";

function audit(name) {
  const args = [example("../bin/capward.js"), "audit", example(name), "--format", "json"];
  return JSON.parse(String(execFileSync(process.execPath, args)));
}

test.for([
  ["tool-server", 3],
  ["upload-service", 4],
] as const)("the audit of %s is clean", ([name, files]) => {
  expect(audit(name)).toMatchObject({ findings: [], skipped: [], files });
});

test("in plugin-host only the plugin, which the kernel holds, does I/O of its own", () => {
  expect(audit("plugin-host")).toMatchObject({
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
