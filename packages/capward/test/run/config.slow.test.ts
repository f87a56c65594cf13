import { execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { expect } from "vitest";
import { project, test } from "./project.js";

const TEXT = JSON.stringify({
  version: 1,
  deny: ["net"],
  grants: { mine: { allow: { "fs.read": ["a.txt"] } } },
});
const SOURCE = { "send.js": "fetch(url);" };

test.for([
  ["UTF-16 without a mark", () => Buffer.from(TEXT, "utf16le")],
  ["Latin-1 in a comment", () => Buffer.from(`// café\n${TEXT}`, "latin1")],
  ["a NUL in a comment", () => `// \0\n${TEXT}`],
  ["more than 4 MiB", () => `/*${"x".repeat(5 * 2 ** 20)}*/${TEXT}`],
] as const)("both kinds of command read a capward.json with %s", async ([, content]) => {
  const { call, sh } = project({ ...SOURCE, "capward.json": content() });
  expect((await sh(["--grant", "mine"], "cat a.txt")).stdout).toBe("a");
  expect((await call(["check-deny"])).code).toBe(1);
});

test.for([
  ["larger than 32 MiB", () => TEXT.padEnd(32 * 2 ** 20 + 1)],
  ["not UTF-8 or UTF-16", () => TEXT.replace(/./g, "$&\0\0\0")],
] as const)("both refuse one that is %s", async ([reason, content]) => {
  const { call, sh } = project({ "capward.json": content() });
  const refusal = { code: 2, stdout: "", stderr: expect.stringContaining(reason) };
  expect(await sh(["--grant", "mine"], "echo ran")).toEqual(refusal);
  expect(await call(["check-deny"])).toEqual(refusal);
});

test("the audit waits for a pipe only if the user names it", async () => {
  const { call, cwd } = project(SOURCE);
  execFileSync("mkfifo", [`${cwd}/capward.json`]);
  expect((await call(["check-deny"])).stderr).toContain("not a regular file");
  const written = writeFile(`${cwd}/capward.json`, TEXT);
  expect((await call(["check-deny", "--config", "capward.json"])).code).toBe(1);
  await written;
});
