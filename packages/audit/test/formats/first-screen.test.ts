import { expect, test } from "vitest";
import { render } from "../../src/formats/index.js";
import { FETCHES, folder, found, READS, run } from "../cli/run.js";
import { write } from "../write.js";
import { finding, hops, large, report, view } from "./reports.js";

const text = (of, fields?) => render("text", view(of, fields));
const inTests = finding({ file: "test/a.js", api: "fs.rm", risk: "high", reach: "test" });
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test("what cannot run is counted, and listed by all", async () => {
  const mixed = report(
    [finding(), inTests, finding({ file: "old.js", reach: "unloaded" })],
    [{ package: "shop", file: "test/b.js", reason: "Broken", reach: "test" }],
  );
  const screen = await text(mixed);
  expect(screen).toContain("src/app.ts:3:7");
  expect(screen).not.toMatch(/test\/|old\.js/);
  expect(screen).toContain(
    "1 finding can run. Besides: 1 in tests, 1 in files that nothing loads.",
  );
  expect(await text(mixed, { all: true })).toMatch(/a\.js:3:7 {2}\[test][^]*Broken {2}\[test]/);
  expect(await text(mixed, { threshold: "high" })).toContain("test/b.js: Broken");
});

test("a test that fails the run is shown, however much else fails it", async () => {
  const crowded = report([...large(5000).findings, inTests]);
  expect(await text(crowded, { threshold: "high" })).toContain("test/a.js:3:7  [test]");
  expect(await text(crowded, { threshold: "critical" })).not.toContain("test/a.js");
});

test("every denied finding is shown", async () => {
  const denied = many(30, (line) => ({ ...inTests, line, denied: "deny fs" }));
  expect((await text(report(denied))).match(/denied by/g)).toHaveLength(30);
});

test("repeats and skipped files leave room for the rest", async () => {
  const repeats = many(200, (index) =>
    finding({ package: `p${index % 50}`, api: "eval", permission: "eval", risk: "critical" }),
  );
  const skipped = many(500, (index) => ({ package: "shop", file: `${index}.js`, reason: "Bad" }));
  const screen = await text(report([...repeats, finding()], skipped));
  expect(screen.trimEnd().split("\n").length).toBeLessThanOrEqual(40);
  expect(screen).toContain("and 3 more like it");
  expect(screen).toContain("fs.readFile");
  expect(screen).toContain("… and 497 more");
});

test("the command shows the tests that fail it", async () => {
  const root = folder({ "package.json": { name: "app" }, "a.js": READS, "test/a.js": FETCHES });
  expect((await run(root, "audit")).stdout).not.toContain("test/a.js");
  const failing = { code: 1, stdout: expect.stringContaining("test/a.js:1") };
  expect(await run(root, "audit --fail-on high")).toMatchObject(failing);
  const { report: json } = await found(root, "audit --baseline");
  expect(json.findings.map(({ reach }) => reach)).toEqual(["entry", "test"]);

  write(root, { "b.js": "eval(a)", "test/b.js": `require("child_process").exec(a)` });
  expect(await run(root, "audit --diff")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("test/b.js:1"),
  });
});

test("a guessed path shares the row of a traced one", async () => {
  const screen = await text(
    report([
      finding({ kind: "guessed", trail: hops("a", "dep") }),
      finding({ kind: "traced", trail: hops("b", "dep"), line: 9 }),
    ]),
  );
  expect(screen).toContain("src/app.ts:9:7  and 1 more like it");
});

test("a row names the call, not the import that reaches the same API", async () => {
  const through = { through: "kit", kind: "traced", trail: hops("kit") };
  const imported = finding({ ...through, line: 1, calls: [] });
  const called = finding({ ...through, line: 9, calls: [{ line: 9, column: 7 }] });
  expect(await text(report([imported, called]))).toContain("src/app.ts:9:7  and 1 more");
});

test("what a dependency merely holds is counted, unless it is critical or fails the run", async () => {
  const reached = finding({ through: "kit", kind: "traced", calls: [], reach: "entry" });
  const held = finding({
    package: "kit",
    file: "kit.js",
    api: "eval",
    risk: "high",
    reach: "entry",
  });
  expect(await text(report([held, reached]))).toMatch(/app\.ts:3:7\n… and 1 more finding/);
  expect(await text(report([held, reached]), { threshold: "high" })).toContain("kit.js");
  expect(await text(report([{ ...held, risk: "critical" }, reached]))).toContain("kit.js");
  expect(await text(report([held]))).toContain("kit.js");
});
