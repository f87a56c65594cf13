import { expect, test } from "vitest";
import { audited } from "../analysis/audited.js";

const IO = `fetch("u");\n`;
const each = (...names) => Object.fromEntries(names.map((name) => [name, IO]));
const dependency = (name, files, manifest = {}) =>
  Object.fromEntries(
    Object.entries({ "package.json": { name, ...manifest }, ...files }).map(([file, text]) => [
      `node_modules/${name}/${file}`,
      text,
    ]),
  );

/** The files that have findings or were skipped, by reach. */
async function reaches(manifest, files, options = { includeDeps: true }) {
  const report = await audited({ "package.json": { name: "app", ...manifest }, ...files }, options);
  const found = {};
  for (const { file, reach } of [...report.findings, ...report.skipped])
    found[reach] = [...new Set([...(found[reach] ?? []), file.replace("node_modules/", "~")])];
  return found;
}

test("entry points outrank names, and names count for the rest", async () => {
  const manifest = { exports: { ".": "./a.js", "./p/*": "./p/*.js" }, bin: "scripts/cli.js" };
  const files = {
    "a.js": `import "./test/shared.js";`,
    "test/t.js": `import "../fake.js";`,
    ...each("test/shared.js", "p/x.js", "scripts/cli.js", "scripts/b.js", "fake.js", "old.js"),
    ...each("vite.config.ts", "p/x.test.js"),
  };
  expect(await reaches(manifest, files)).toEqual({
    entry: ["p/x.js", "scripts/cli.js", "test/shared.js"],
    test: ["fake.js", "p/x.test.js"],
    tooling: ["scripts/b.js", "vite.config.ts"],
    unloaded: ["old.js"],
  });
});

test.each([{}, { main: "missing.js" }, { main: "a.js", bin: "dist/bundle.js" }])(
  "a project that declares %j hides no code",
  async (manifest) => {
    expect(await reaches(manifest, each("a.js", "src/tools/b.js", "a.test.js"))).toEqual({
      entry: ["a.js", "src/tools/b.js"],
      test: ["a.test.js"],
    });
  },
);

test("a built file stands for its source", async () => {
  const files = { ".gitignore": "dist", ...each("dist/cli.js", "src/cli.ts", "src/old.ts") };
  expect(await reaches({ bin: "dist/cli.js" }, files)).toEqual({
    entry: ["src/cli.ts"],
    unloaded: ["src/old.ts"],
  });
});

test("scripts start files and programs", async () => {
  const manifest = {
    scripts: { start: "npm run go", go: "host scripts/run.js", postinstall: "node setup" },
    dependencies: { host: "1" },
    devDependencies: { lint: "1" },
  };
  const files = {
    ...each("scripts/run.js", "setup.js"),
    ...dependency("host", each("cli.js"), { bin: "cli.js" }),
    ...dependency("lint", each("cli.js"), { bin: "cli.js" }),
  };
  expect(await reaches(manifest, files)).toMatchObject({
    entry: expect.arrayContaining(["~host/cli.js", "scripts/run.js"]),
    tooling: ["~lint/cli.js"],
  });
  manifest.scripts.start = "node scripts/run.js";
  expect((await reaches(manifest, files)).install).toEqual(["package.json", "setup.js"]);
});

test.each([
  ["next", "app/test/page.tsx"],
  ["next", "src/pages/api/a.ts"],
  ["@sveltejs/kit", "src/routes/+server.ts"],
  ["astro", "src/pages/feed.ts"],
  ["nuxt", "composables/use.ts"],
  ["vite", "src/boot.ts"],
])("%s starts at %s", async (name, file) => {
  const page = name === "vite" ? { "index.html": `<script src="/${file}"></script>` } : {};
  const files = { ...page, ...each(file, "old.js") };
  expect(await reaches({ devDependencies: { [name]: "1" } }, files)).toEqual({
    entry: [file],
    unloaded: ["old.js"],
  });
});

test("a dependency runs as far as it is imported or installed", async () => {
  const files = {
    "index.js": `require("a");`,
    ...dependency("a", each("index.js", "other.js", "test/index.js", "bench/run.js")),
    ...dependency("b", each("index.js", "get.js"), { scripts: { install: "node get.js" } }),
  };
  expect(await reaches({ dependencies: { a: "1", b: "1" } }, files)).toEqual({
    entry: ["index.js", "~a/index.js"],
    install: ["~b/get.js", "~b/package.json"],
    unloaded: ["~a/bench/run.js", "~a/other.js", "~a/test/index.js", "~b/index.js"],
  });
});

test.each([
  "module.exports = (name) => require(name);",
  `require("child_process").fork(name);`,
  `new (require("worker_threads").Worker)(name);`,
  "not code (((",
])("after %s, all of a package can run but its tests", async (text) => {
  const files = {
    "index.js": `require("a");`,
    ...dependency("a", { "index.js": text, ...each("lib/job.js", "test/index.js") }),
    ...dependency("engine", each("index.js")),
  };
  const found = await reaches({ dependencies: { a: "1", engine: "1" } }, files);
  expect(found.entry).toEqual(expect.arrayContaining(["~a/lib/job.js", "~engine/index.js"]));
  expect(found.unloaded).toEqual(["~a/test/index.js"]);
});

test("a file or folder that the project names can run", async () => {
  const files = {
    "a.js": `autoload(join(here, "routes")); pool(new URL("./job.js", base)); import "./b.js";`,
    "b.js": `require("child_process").exec("node scripts/nightly.js --now");`,
    ...each("routes/a/b.js", "job.ts", "scripts/nightly.js", "scripts/release.js", "old.js"),
  };
  expect(await reaches({ main: "a.js" }, files)).toMatchObject({ tooling: ["scripts/release.js"] });
  expect(await reaches({ main: "a.js" }, { ...files, "b.js": "" })).toMatchObject({
    entry: ["job.ts", "routes/a/b.js"],
    unloaded: ["old.js"],
  });
});

test("an addon can run if the package that needs it can", async () => {
  const files = {
    "index.js": `require("a");`,
    ...dependency("a", { "index.js": "" }, { optionalDependencies: { "a-linux": "1" } }),
    ...dependency("a-linux", { "a.node": "" }),
    ...dependency("stray", { "b.node": "" }),
  };
  expect(await reaches({ dependencies: { a: "1" } }, files)).toEqual({
    entry: ["~a-linux/a.node"],
    unloaded: ["~stray/b.node"],
  });
});

test("a workspace has entry points, unless it is an example", async () => {
  const workspace = (folder) => ({
    [`${folder}/package.json`]: { name: folder.replace("/", "-"), main: "a.js" },
    [`${folder}/a.js`]: IO,
  });
  expect(await reaches({}, { ...workspace("packages/a"), ...workspace("examples/b") })).toEqual({
    entry: ["packages/a/a.js"],
    tooling: ["examples/b/a.js"],
  });
});

test.each([
  [{}, "unloaded"],
  [{ webpack: "5" }, "entry"],
])("with the tools %j, storage in a browser build is %s", async (devDependencies, reach) => {
  const build = {
    "index.js": `if (typeof window === "object") require("./web.js");`,
    "web.js": `localStorage.getItem("a"); ${IO}`,
  };
  const { findings } = await audited({
    "package.json": { name: "app", devDependencies },
    "index.js": `require("a");`,
    ...dependency("a", build, { browser: "web.js" }),
  });
  expect(Object.fromEntries(findings.map((one) => [one.permission, one.reach]))).toEqual({
    "net.connect": "entry",
    "storage.read": reach,
  });
});
