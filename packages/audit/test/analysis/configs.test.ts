import { expect, test } from "vitest";
import { audited } from "./audited.js";

const installed = {
  "node_modules/preset/index.js": `require("./own.js"); require("plugin");`,
  "node_modules/preset/own.js": `require("fs").readFileSync("a");`,
  "node_modules/plugin/index.js": `require("engine");`,
  "node_modules/engine/index.js": `require("child_process").spawn("a");`,
  "node_modules/late/index.js": `exports.run = () => require("preset");`,
};
const USES = `require("preset");`;
async function found(files, options?) {
  const { findings } = await audited({ ...installed, ...files }, options);
  const own = findings.filter(({ file }) => !file.startsWith("node_modules"));
  return own.map(({ file, api }) => `${file} ${api}`).sort();
}

test("a config is followed into the package that it names, and the rest is reported as not read", async () => {
  expect(await found({ "lint.config.js": USES })).toEqual([
    "lint.config.js fs.readFileSync",
    "lint.config.js plugin/index.js (behind a config)",
  ]);
});

test.each([
  ["a file of that name below the top", "src/app.config.js", { "src/app.config.js": USES }],
  ["code beside a config", "main.js", { "lint.config.js": USES, "main.js": USES }],
  [
    "code that gets there after a config did",
    "main.js",
    { "lint.config.js": USES, "main.js": `require("late").run();` },
  ],
  [
    "a config under a deny comment",
    "lint.config.js",
    { "lint.config.js": `/** @capward deny process */\n\n${USES}` },
  ],
])("%s is followed to the end", async (_, file, files) => {
  const all = await found(files);
  expect(all).toContain(`${file} child_process.spawn`);
  expect(all.join()).not.toContain("behind a config");
});

test("includeDeps follows a config to the end", async () => {
  expect(await found({ "lint.config.js": USES }, { includeDeps: true })).toContain(
    "lint.config.js child_process.spawn",
  );
});
