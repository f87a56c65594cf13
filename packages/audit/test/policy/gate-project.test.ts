import { expect, test } from "vitest";
import { BROKEN, FETCHES, folder, found, READS, run } from "../cli/run.js";
import { dep, newAfter, SPAWNS } from "./gate.js";

const CLIENT = `export function get(url) { return fetch(url); }\nexport function home() { return process.env.HOME; }\n`;
const calls = (...lines) => `import { get, home } from "client";\n${lines.join("\n")}\n`;
const APP = {
  "package.json": { name: "app", workspaces: ["lib"], dependencies: { client: "1", shell: "1" } },
  "src/load.js": READS,
  "src/api.js": calls("export function both() {", 'get("a");', 'get("b");', "home();", "}"),
  "src/bad.js": BROKEN,
  "test/send.test.js": FETCHES,
  ...dep("client", { "index.js": `fetch("hello");\n${CLIENT}` }),
  ...dep("shell", { "index.js": SPAWNS }),
};

test.each<any>([
  ["a renamed file and function", { "src/load.js": null, "b.js": READS.replace("load", "open") }],
  [
    "a function split over two files",
    {
      "src/api.js": calls('export const a = () => get("a");', "export const h = () => home();"),
      "src/more.js": calls('export const b = () => get("b");'),
    },
  ],
  [
    "a move to another workspace, which is then called",
    {
      "lib/package.json": { name: "lib" },
      "lib/index.js": READS,
      "src/load.js": 'import { load } from "../lib/index.js";\nload();',
    },
  ],
  ["a move into the tests", { "src/load.js": null, "test/load.test.js": READS }],
  ["a renamed file that is skipped", { "src/bad.js": null, "src/worse.js": BROKEN }],
  [
    "an upgrade that takes other ways to the same permissions",
    dep("client", {
      "index.js": `import { request } from "node:https";\nrequest("hello");
        export function get(url) { return request(url + home()); }
        export function home() { return process.env.HOME; }`,
    }),
  ],
])("%s is not new", async (_, changes) => {
  expect(await newAfter(APP, changes)).toEqual([]);
});

test.each<any>([
  [
    "a call to another package",
    { "src/run.js": 'import { start } from "shell";\nstart("ls");' },
    ["src/run.js:2 process.spawn"],
  ],
  [
    "one more call among the same calls",
    { "src/api.js": APP["src/api.js"].replace('get("b")', 'get("c");\nget("b")') },
    ["src/api.js:4 net.connect"],
  ],
  [
    "a copy of a call",
    { "src/api.js": APP["src/api.js"].replace('get("b")', 'get("b");\nget("b")') },
    ["src/api.js:5 net.connect"],
  ],
  [
    "a use above one that has moved",
    { "src/load.js": null, "z.js": READS.replace("{\n", '{\nreadFileSync("new");\n') },
    ["z.js:3 fs.read"],
  ],
  [
    "a use that leaves the tests",
    { "test/send.test.js": null, "src/send.js": FETCHES },
    ["src/send.js:1 net.connect"],
  ],
  [
    "another skipped file, though the first was mended",
    { "src/bad.js": "", "src/worse.js": BROKEN },
    ["src/worse.js skipped"],
  ],
  [
    "an upgrade that gives a call a permission",
    dep("client", { "index.js": CLIENT.replace("return process", "eval(a); return process") }),
    ["src/api.js:5 eval"],
  ],
])("%s is new", async (_, changes, fresh) => {
  expect(await newAfter(APP, changes)).toEqual(fresh);
});

test("a denied finding may not move", async () => {
  const before = { "capward.json": { version: 1, deny: ["net"] }, "a.js": FETCHES };
  expect(await newAfter(before, { "a.js": `\n${FETCHES}` })).toEqual([]);
  expect(await newAfter(before, { "a.js": null, "b.js": FETCHES })).toEqual(["b.js:1 net.connect"]);
});

test("a baseline saved with --no-follow is compared so, and says it", async () => {
  const root = folder(APP);
  await run(root, "audit --baseline --no-follow");
  const stderr = expect.stringContaining("saved with --no-follow");
  expect(await found(root, "audit --diff")).toMatchObject({ code: 0, stderr });
});

test("diff of two packages sees through a renamed chunk, and still counts uses", async () => {
  const root = folder({
    "a/dep-1.js": FETCHES,
    "b/dep-2.js": FETCHES.replace("send", "send$1"),
    "c/dep-3.js": `export function more() { fetch("b"); }\n${FETCHES}`,
  });
  expect(await found(root, "diff a b --fail-on-new")).toMatchObject({ code: 0, uses: [] });
  const { code, report } = await found(root, "diff a c --fail-on-new");
  expect([code, report.findings]).toMatchObject([1, [{ function: "more" }]]);
});
