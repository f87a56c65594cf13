import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { APP, BROKEN, FETCHES, finish, folder, found, run, SPAWNED, start } from "./run.js";

const app = folder({ ...APP, "src/send.js": FETCHES });

test("shows help with examples, and the version", async () => {
  expect((await run(app, "--help")).stdout).toMatch(/Examples:\n {2}capward-audit audit/);
  expect((await run(app, "diff -h")).stdout).toContain("--fail-on-new");
  const { version } = JSON.parse(
    readFileSync(new URL("../../package.json", import.meta.url), "utf8"),
  );
  expect(await run(app, "--version", SPAWNED)).toEqual({
    code: 0,
    stdout: `${version}\n`,
    stderr: "",
  });
});

test.each([
  ["audti", 'Did you mean "audit"?'],
  ["audit --include-dep", 'Did you mean "--include-deps"?'],
  ["audit --fail-on hihg", 'Did you mean "high"?'],
  ["audit --fail-on --quiet", "--fail-on needs a value"],
  ["audit --only fs.raed", 'Did you mean "fs.read"?'],
  ["audit nowhere", "There is no directory nowhere"],
  ["audit --diff", "There is no baseline"],
  ["diff src", "Too few arguments"],
  ["why iner", 'Did you mean "inner"?'],
])("%s exits 2 and names the cause", async (line, message) => {
  const result = await run(app, line);
  expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  ["", 0, ["app fs.read", "app net.connect"]],
  [
    " --fail-on critical --include-deps",
    0,
    ["app fs.read", "app net.connect", "inner net.connect"],
  ],
  [" --deps-only", 0, ["inner net.connect"]],
  [" --only fs --fail-on low", 1, ["app fs.read"]],
  [" --skip fs,net --fail-on low", 0, []],
  [" --min-risk critical", 0, []],
])("audit%s", async (flags, code, uses) => {
  expect(await found(app, `audit${flags}`)).toMatchObject({ code, uses });
});

test("a skipped file counts as high risk, whatever the filters", async () => {
  const project = folder({ "bad.js": BROKEN });
  const result = await run(project, "audit --fail-on high --only net", SPAWNED);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("1 skipped file") });
  expect((await run(project, "audit --fail-on critical")).code).toBe(0);
});

test("colours only when asked or on a terminal", async () => {
  const coloured = async (env) => (await run(app, "audit", env)).stdout.includes("\x1b[");
  expect(await coloured({})).toBe(false);
  expect(await coloured({ FORCE_COLOR: "1" })).toBe(true);
  expect(await coloured({ FORCE_COLOR: "1", NO_COLOR: "1" })).toBe(false);
});

test("--output takes the format from the file's ending", async () => {
  expect((await run(app, "audit --output out/report.sarif")).stdout).toBe("");
  expect(JSON.parse(readFileSync(join(app, "out/report.sarif"), "utf8")).version).toBe("2.1.0");
});

test("large output arrives whole, and a closed pipe keeps the verdict", async () => {
  const project = folder({ "many.js": "fetch(a);\n".repeat(4000) });
  expect((await found(project, "audit", SPAWNED)).uses).toHaveLength(4000);

  const child = start(project, ["audit", "--format", "json"]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await finish(child)).toMatchObject({ code: 0, stderr: "" });
});

test("why shows the chain and the findings", async () => {
  const { stdout } = await run(app, "why inner");
  expect(stdout).toContain("app → outer@1.0.0 → inner@2.0.0");
  expect((await found(app, "why inner")).uses).toEqual(["inner net.connect"]);
});

test("badge writes an SVG", async () => {
  expect((await run(app, "badge")).stdout).toMatch(/^<svg/);
});
