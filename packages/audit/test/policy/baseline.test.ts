import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BROKEN, FETCHES, folder, found, READS, run } from "../cli/run.js";
import { write } from "../write.js";

function withPnpm(version, source) {
  const store = `.pnpm/dep@${version}/node_modules/dep`;
  const directory = folder({
    "package.json": { dependencies: { dep: "*" } },
    "load.js": source,
    [`node_modules/${store}/package.json`]: { name: "dep", version },
    [`node_modules/${store}/index.js`]: FETCHES,
  });
  symlinkSync(store, join(directory, "node_modules/dep"));
  return directory;
}

test("survives moved lines, a moved checkout and a dependency's new version", async () => {
  const before = withPnpm("1.0.0", READS);
  expect((await found(before, "audit --baseline --include-deps")).uses).toHaveLength(2);
  expect(readdirSync(before).filter((name) => name.endsWith(".tmp"))).toEqual([]);

  const after = withPnpm("1.1.0", `\n\n  ${READS}`);
  cpSync(join(before, "capward-baseline.json"), join(after, "capward-baseline.json"));
  const result = await found(after, "audit --diff");
  expect(result).toMatchObject({ code: 0, uses: [] });
  expect(result.stderr).toContain("2 findings in the baseline");
});

test("notices one more use in the same function, and a newly skipped file", async () => {
  const project = folder({ "package.json": { name: "app" }, "load.js": READS });
  await run(project, "audit --baseline");
  write(project, { "load.js": READS.replace('("a");', '("a"); readFileSync("b");') });
  expect(await found(project, "audit --diff")).toMatchObject({ code: 1, uses: ["app fs.read"] });
  write(project, { "load.js": BROKEN });
  expect(await found(project, "audit --diff")).toMatchObject({ code: 1, uses: [] });
});

const holding = (entry) =>
  JSON.stringify({ version: 2, includeDeps: false, followImports: true, entries: [entry] });

test.each([
  ['{ "version": 3 }', "1:14: this release reads version 1 or 2, not 3. Upgrade Capward."],
  ['{ "version": 2, "includeDeps": false, "entries": [] }', '"followImports" must be'],
  [holding({ file: "a", permission: "fs", raech: "test" }), 'Did you mean "reach"?'],
  [holding({ file: "a", permission: "fs", reach: "entry" }), '"reach" is "test" or'],
  [holding({ file: "a", permission: "fs", count: 0 }), '"count" is a whole number'],
  [holding({ package: "a", permission: "fs", count: 2 }), 'in an entry with a "file"'],
  [holding({ package: 1, permission: "fs" }), '"package" must be a string'],
  [holding({ permission: "fs" }), "an entry needs"],
  [holding({ package: "a", optionalOf: "b" }), '"optionalOf" goes with'],
  ['{ "version": 1, "includeDeps": false, "entries": [{}] }', "1:51: an entry needs"],
])("refuses the baseline %s", async (text, message) => {
  const result = await run(folder({ "capward-baseline.json": text }), "audit --diff");
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("a save that fails leaves no draft", async () => {
  const project = folder();
  mkdirSync(join(project, "capward-baseline.json"));
  const result = await run(project, "audit --baseline");
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("Cannot write") });
  expect(readdirSync(project)).toEqual(["capward-baseline.json"]);
});
