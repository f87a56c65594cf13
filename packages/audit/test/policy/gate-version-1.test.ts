import { expect, test } from "vitest";
import { FETCHES, folder, found, READS, run } from "../cli/run.js";
import { change, dep, saved, SPAWNS } from "./gate.js";

const VUE = '<script>\nfetch("a");\n</script>\n';
const OLD = {
  "package.json": { name: "app", dependencies: { shell: "1" } },
  "load.js": READS,
  "run.js": 'import { start } from "shell";\nstart("ls");',
  "Page.vue": VUE,
  "token.js": "export const token = import.meta.env.TOKEN;",
  "bin/www": `#!/usr/bin/env node\n${FETCHES}`,
  ...dep("shell", { "index.js": SPAWNS }),
  "capward-baseline.json": {
    version: 1,
    includeDeps: false,
    entries: [
      { file: "Page.vue", permission: "skipped", count: 1 },
      {
        file: "load.js",
        function: "load",
        api: "fs.readFileSync",
        permission: "fs.read",
        count: 1,
      },
    ],
  },
};

test("still passes, and names what it leaves out and the way to upgrade", async () => {
  const { code, uses, stderr } = await found(folder(OLD), "audit --diff");
  expect([code, uses]).toEqual([0, []]);
  expect(stderr).toContain("3 findings that it could not record");
  expect(stderr).toContain("capward-audit audit --upgrade-baseline");
});

test.each<any>([
  ["a renamed file", { "load.js": null, "open.js": READS }],
  ["a new component", { "Other.vue": VUE }],
  ["a new use beside one that it could not record", { "token.js": FETCHES }],
  [
    "a new declared program",
    { "package.json": { bin: "bin/go" }, "bin/go": `#!/usr/bin/env node\n${FETCHES}` },
  ],
])("still fails on %s, and is then not upgraded", async (_, changes) => {
  const root = change(folder(OLD), changes);
  const text = saved(root);
  expect((await run(root, "audit --diff")).code).toBe(1);
  change(root, { "capward.json": { version: 1, failOn: "critical" } });
  expect((await run(root, "audit --upgrade-baseline")).code).toBe(1);
  expect(saved(root)).toBe(text);
});

test("an upgrade shows all that it adds, and the gate then holds it", async () => {
  const root = folder(OLD);
  const { code, report } = await found(root, "audit --upgrade-baseline");
  expect(code).toBe(0);
  expect(report.findings.map(({ file }) => file)).toEqual([
    "Page.vue",
    "bin/www",
    "run.js",
    "token.js",
  ]);
  expect(JSON.parse(saved(root))).toMatchObject({ version: 2, followImports: true });
  expect((await run(root, "audit --diff")).code).toBe(0);

  change(root, { "more.js": "import.meta.env.KEY;" });
  expect((await run(root, "audit --upgrade-baseline")).stderr).toContain("already version 2");
  expect(await found(root, "audit --diff")).toMatchObject({ code: 1, uses: ["app env.read"] });
});

test("an upgrade takes no filter, which would hide what it accepts", async () => {
  expect((await run(folder(OLD), "audit --upgrade-baseline --only fs")).code).toBe(2);
});

test("an indirect finding keeps its entry when another way to it is shown", async () => {
  const spawn = { permission: "process.spawn", api: "child_process.exec", count: 1 };
  const root = folder({
    ...dep("shell", { "index.js": SPAWNS }),
    ...dep("outer", { "a.js": OLD["run.js"], "b.js": OLD["run.js"] }),
    "capward-baseline.json": {
      version: 1,
      includeDeps: true,
      entries: [
        { package: "outer", file: "b.js", ...spawn },
        { package: "shell", file: "index.js", function: "start", ...spawn },
      ],
    },
  });
  expect(await found(root, "audit --diff")).toMatchObject({ code: 0, uses: [] });
});
