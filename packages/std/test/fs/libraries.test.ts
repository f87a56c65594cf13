import * as nodeFs from "node:fs";
import { testRoot } from "@capward/core/testing";
import glob from "fast-glob";
import git from "isomorphic-git";
import { describe, expect, test } from "vitest";
import { confinedFs, dir } from "../../src/index.js";
import { tree } from "./tree.js";

const files = testRoot().grant("fs");
const author = { name: "A", email: "a@example.test", timestamp: 1e9, timezoneOffset: 0 };
const project = {
  "app/a.txt": "a",
  "app/.hidden": "h",
  "app/src/b.js": "b",
  "app/src/deep/c d.js": "c",
  "app/link.js": "-> src/b.js",
  "outside/secret.js": "secret",
};

describe("isomorphic-git", () => {
  /** Two commits and a checkout of the first. The library reaches `real` by the name `at`. */
  async function history(fs, at, real) {
    const repo = { fs, dir: at };
    const seen = [];
    const look = async () =>
      seen.push(await git.statusMatrix(repo), await git.status({ ...repo, filepath: "a.txt" }));
    await git.init({ ...repo, defaultBranch: "main" });
    await look();
    await git.add({ ...repo, filepath: "." });
    await git.commit({ ...repo, author, message: "First" });
    await git.branch({ ...repo, ref: "first" });
    nodeFs.writeFileSync(`${real}/a.txt`, "changed");
    nodeFs.mkdirSync(`${real}/new`);
    nodeFs.writeFileSync(`${real}/new/e.txt`, "e");
    nodeFs.unlinkSync(`${real}/link.js`);
    await look();
    await git.add({ ...repo, filepath: ["a.txt", "new"] });
    await git.remove({ ...repo, filepath: "link.js" });
    await git.commit({ ...repo, author, message: "Second" });
    const log = await git.log(repo);
    await git.checkout({ ...repo, ref: "first" });
    await look();
    return {
      seen,
      log,
      text: nodeFs.readFileSync(`${real}/a.txt`, "utf8"),
      link: nodeFs.readlinkSync(`${real}/link.js`),
      names: nodeFs.readdirSync(real, { recursive: true, encoding: "utf8" }).toSorted(),
    };
  }

  test.each([
    ["absolute paths", (cap, app) => [confinedFs(cap), app]],
    ["cwd", (cap, app) => [confinedFs(cap, { cwd: app }), "."]],
    ["callbacks alone", (cap, app) => [callbacksOf(confinedFs(cap)), app]],
  ])("gives what it gives on node:fs, with %s", { timeout: 30_000 }, async (_name, setUp) => {
    const [app, twin] = [`${tree(project)}/app`, `${tree(project)}/app`];
    const [fs, at] = setUp(files.within(dir(app)), app);
    const ours = await history(fs, at, app);
    expect(ours).toEqual(await history(nodeFs, twin, twin));
    expect(ours.log.map((entry) => entry.commit.message)).toEqual(["Second\n", "First\n"]);
    expect(ours).toMatchObject({ text: "a", link: "src/b.js" });
  });

  function callbacksOf({ promises: _promises, ...callbacks }) {
    return callbacks;
  }

  test("cannot make a repository outside the scope", async () => {
    const T = tree(project);
    const fs = confinedFs(files.within(dir(`${T}/app`)));
    await expect(git.init({ fs, dir: `${T}/outside` })).rejects.toMatchObject({
      code: "ERR_CAP_SCOPE",
    });
    expect(nodeFs.readdirSync(`${T}/outside`)).toEqual(["secret.js"]);
  });
});

describe.each([
  ["async", (patterns, options) => glob(patterns, options)],
  ["sync", async (patterns, options) => glob.sync(patterns, options)],
])("fast-glob, %s", (_form, find) => {
  const summary = (entries) =>
    entries
      .map((e) =>
        JSON.stringify(e.path ? [e.path, e.dirent.isFile(), e.stats?.ino, e.stats?.size] : e),
      )
      .toSorted();

  describe.each([false, true])("with cwd: %s", (withCwd) => {
    test.each([
      ["**/*.js", {}],
      ["**/*.js", { stats: true }],
      ["**", { dot: true, onlyFiles: false, markDirectories: true }],
      ["**", { objectMode: true, followSymbolicLinks: false }],
      [["a.txt", "missing.txt", "missing/*", "src/*"], { stats: true, absolute: true }],
    ])("finds %j with %j as on node:fs", async (patterns, options) => {
      const cwd = `${tree({ ...project, "app/alias": "-> src", "app/broken": "-> none" })}/app`;
      const cap = files.narrow("fs.read").within(dir(cwd));
      const fs = withCwd ? confinedFs(cap, { cwd }) : confinedFs(cap);
      const ours = summary(await find(patterns, { ...options, cwd, fs }));
      expect(ours).toEqual(summary(await find(patterns, { ...options, cwd })));
      expect(ours.length).toBeGreaterThan(1);
    });
  });

  test("finds nothing through a link to outside, where node:fs does", async () => {
    const cwd = `${tree({ ...project, "app/out": "-> ../outside" })}/app`;
    const fs = confinedFs(files.within(dir(cwd)));
    expect(await find("**/secret.js", { cwd })).toEqual(["out/secret.js"]);
    expect(await find("**/secret.js", { cwd, fs })).toEqual([]);
    await expect(find("out/*", { cwd, fs })).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
  });
});
