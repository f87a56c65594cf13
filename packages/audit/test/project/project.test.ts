import { relative } from "node:path";
import { expect, test } from "vitest";
import { openProject } from "../../src/project/project.js";
import { tree } from "./tree.js";

const owned = (project) => project.sources.map(({ owner, file }) => `${owner.name} ${file}`);

test("lists sources, and says what it leaves out", () => {
  const root = tree({
    "package.json": { name: "app", bin: { a: "run", b: "shell" } },
    run: "#!/usr/bin/env node\n",
    shell: "#!/bin/sh\n",
    "a.tsx": "",
    "a.d.ts": "",
    "b.vue": "",
    ".git/hook.js": "",
    loop: "-> .",
    "self.js": "-> self.js",
    "node_modules/x/index.js": "",
  });
  const project = openProject(root, {});
  expect(owned(project)).toEqual(["app a.tsx", "app b.vue", "app run"]);
  expect(project.skipped.map(({ file }) => file)).toEqual(["self.js"]);
  const reached = project.sourceAt(`${root}/node_modules/x/index.js`);
  expect(reached).toMatchObject({ isReported: false, owner: { name: "x", isProject: false } });
  expect(project.sourceAt(reached.path)).toBe(reached);
  expect(() => openProject(`${root}/run`, {})).toThrow("not a directory");
});

test("nested .gitignore files apply to the project alone", () => {
  const root = tree({
    "package.json": { name: "app" },
    ".gitignore": "dist/\r\nnode_modules\r\n*.gen.js",
    "dist/a.js": "",
    "sub/.gitignore": "!dist/",
    "sub/dist/a.js": "",
    "sub/dist/a.gen.js": "",
    "fixtures/a.js": "",
    "node_modules/x/.gitignore": "*",
    "node_modules/x/dist/a.js": "",
  });
  const project = openProject(root, { includeDeps: true, exclude: ["fixtures"] });
  expect(owned(project)).toEqual(["x node_modules/x/dist/a.js", "app sub/dist/a.js"]);
  expect(project.sourceAt(`${root}/dist/a.js`).isReported).toBe(false);
  expect(openProject(root, { isPackage: true }).sources).toHaveLength(4);
});

test("pnpm and workspace links count once, and no package poses as another", () => {
  const real = "node_modules/.pnpm/x@1/node_modules/@s/x";
  const root = tree({
    "package.json": { name: "app", dependencies: { lib: "*" } },
    "lib/package.json": { name: "lib", dependencies: { "@s/x": "1", "../..": "1" } },
    "lib/a.js": "",
    "node_modules/lib": "-> ../lib",
    "node_modules/@s/x": `-> ../../${real}`,
    [`${real}/package.json`]: { name: "app" },
    [`${real}/esm/package.json`]: { name: "lib", type: "module" },
    [`${real}/esm/a.js`]: "",
  });
  const project = openProject(root, { includeDeps: true });
  expect(owned(project)).toEqual(["lib lib/a.js", `@s/x ${real}/esm/a.js`]);
  expect(project.packages).toMatchObject([
    { name: "app", isProject: true, dependencies: ["lib"] },
    { name: "lib", isProject: true, dependencies: [real] },
    { name: "@s/x", isProject: false },
  ]);
  expect(owned(openProject(`${root}/lib`, { includeDeps: true }))).toEqual([
    `@s/x ../${real}/esm/a.js`,
    "lib a.js",
  ]);
});

test("finds install scripts and addons, and names a broken package.json", () => {
  const root = tree({
    "node_modules/x/package.json": { scripts: { test: "t", postinstall: "p" } },
    "node_modules/x/binding.gyp": "",
    "node_modules/x/x.node": "",
    "node_modules/y/package.json": "{",
  });
  const project = openProject(root, { includeDeps: true });
  expect(project.findings).toMatchObject([
    {
      package: "x",
      subject: { kind: "install-script", name: "postinstall" },
      permission: "install-script",
      line: 4,
      column: 5,
    },
    { subject: { kind: "gyp-build" }, permission: "install-script" },
    { subject: { kind: "addon", name: "x.node" }, permission: "native" },
  ]);
  expect(project.skipped).toMatchObject([{ package: "y", file: "node_modules/y/package.json" }]);
  expect(openProject(root, {}).findings).toEqual([]);
});

test.each([
  ["a.ts", "./src/b.js", "import", "src/b.ts"],
  ["a.ts", "./src/b.ts?raw", "import", "src/b.ts"],
  ["a.ts", "@/b", "import", "src/b.ts"],
  ["a.ts", "#b", "import", "src/b.ts"],
  ["a.ts", "x", "import", "node_modules/x/m.js"],
  ["a.ts", "x", "require", "node_modules/x/c.js"],
  ["a.ts", "missing", "import", undefined],
  ["broken/a.ts", "x", "import", "node_modules/x/m.js"],
  ["wide/a.ts", "./b.js", "import", "wide/b.ts"],
])("from %s, %s by %s", (from, specifier, kind, expected) => {
  const root = tree({
    "package.json": { imports: { "#b": "./src/b.ts" } },
    "tsconfig.json": '\ufeff{"compilerOptions": {"paths": {"@/*": ["./src/*"],}}} // note',
    "src/b.ts": "",
    "broken/tsconfig.json": "{{",
    "wide/package.json": Buffer.from("\ufeff{}", "utf16le"),
    "wide/b.ts": "",
    "node_modules/x/package.json": { exports: { node: { import: "./m.js", require: "./c.js" } } },
    "node_modules/x/m.js": "",
    "node_modules/x/c.js": "",
    [from]: "",
  });
  const project = openProject(root, {});
  const found = project.resolve(project.sourceAt(`${root}/${from}`), specifier, kind);
  expect(found && relative(root, found)).toBe(expected);
});
