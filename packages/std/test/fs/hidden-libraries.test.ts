import * as nodeFs from "node:fs";
import { testRoot } from "@capward/core/testing";
import glob from "fast-glob";
import git from "isomorphic-git";
import { expect, test } from "vitest";
import { confinedFs, dir } from "../../src/index.js";
import { tree } from "./tree.js";

const PROJECT = { "a.txt": "a", "src/b.txt": "b", ".env": "secret", "keys/id.txt": "secret" };
const SECRETS = ["**/.env", "keys"];
const author = { name: "A", email: "a@example.test" };

const confined = (top, options) => confinedFs(testRoot().grant("fs").within(dir(top, options)));

test("fast-glob passes over what is hidden, and fails on what is excepted", async () => {
  const cwd = tree(PROJECT);
  const fs = confined(cwd, { hide: SECRETS });
  expect((await glob("**/*.txt", { cwd, fs })).toSorted()).toEqual(["a.txt", "src/b.txt"]);
  expect(glob.sync(["**/.env", ".env", "keys/*"], { cwd, fs })).toEqual([]);
  await expect(glob("**/*.txt", { cwd, fs: confined(cwd, { except: SECRETS }) })).rejects.toThrow(
    "out of scope",
  );
});

test("isomorphic-git commits all but what is hidden", async () => {
  const repo = { dir: tree(PROJECT) };
  const fs = confined(repo.dir, { hide: SECRETS });
  await git.init({ ...repo, fs });
  expect(await git.statusMatrix({ ...repo, fs })).toEqual([
    ["a.txt", 0, 2, 0],
    ["src/b.txt", 0, 2, 0],
  ]);
  await git.add({ ...repo, fs, filepath: "." });
  await git.commit({ ...repo, fs, author, message: "All" });
  expect(await git.listFiles({ ...repo, fs, ref: "HEAD" })).toEqual(["a.txt", "src/b.txt"]);
  await expect(
    git.statusMatrix({ ...repo, fs: confined(repo.dir, { except: SECRETS }) }),
  ).rejects.toThrow("out of scope");
});

test("a tracked hidden file looks deleted, and is neither recorded nor overwritten", async () => {
  const own = { dir: tree({ "a.txt": "a", ".env": "committed" }), fs: nodeFs };
  await git.init({ ...own, defaultBranch: "main" });
  await git.add({ ...own, filepath: "." });
  await git.commit({ ...own, author, message: "First" });
  nodeFs.writeFileSync(`${own.dir}/.env`, "secret");

  const repo = { ...own, fs: confined(own.dir, { hide: ["**/.env"] }) };
  expect(await git.statusMatrix(repo)).toContainEqual([".env", 1, 0, 1]);
  await expect(git.add({ ...repo, filepath: ".env" })).rejects.toThrow("Could not find");
  await git.add({ ...repo, filepath: "." });
  const oid = await git.commit({ ...repo, author, message: "Second" });
  const { blob } = await git.readBlob({ ...own, oid, filepath: ".env" });
  expect(Buffer.from(blob).toString()).toBe("committed");
  const { oid: secret } = await git.hashBlob({ object: "secret" });
  await expect(git.readBlob({ ...own, oid: secret })).rejects.toThrow("Could not find");

  // Whether a refused write fails the checkout is the library's choice.
  await Promise.allSettled([git.checkout({ ...repo, ref: "main", force: true })]);
  expect(nodeFs.readFileSync(`${own.dir}/.env`, "utf8")).toBe("secret");
  await git.checkout({ ...own, ref: "main", force: true });
  expect(nodeFs.readFileSync(`${own.dir}/.env`, "utf8")).toBe("committed");
});
