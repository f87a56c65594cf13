// graceful-fs and fs-extra take no file system as an option: they wrap whatever `require("fs")` gives.
import nodeFs from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { compileFunction } from "node:vm";
import { testRoot } from "@capward/core/testing";
import { expect, test } from "vitest";
import { confinedFs, dir } from "../../src/index.js";
import { contents, tree } from "./tree.js";

const files = testRoot().grant("fs");
const SCOPE = { code: "ERR_CAP_SCOPE" };
const START = { "in/src/a": "a", "in/src/deep/b": "b", "in/src/l": "-> a", "out/secret": "s" };

/** A fresh, unmodified copy of a package, to which `fs` is the file system. */
function loadOn(fs, name) {
  const modules = new Map();
  const requireFrom = (parent) => (id) => {
    if (/^(node:)?fs$/.test(id)) return fs;
    const real = createRequire(parent);
    if (isBuiltin(id)) return real(id);
    const file = real.resolve(id);
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      const run = compileFunction(nodeFs.readFileSync(file, "utf8"), [
        "module",
        "exports",
        "require",
      ]);
      run(module, module.exports, requireFrom(file));
    }
    return modules.get(file).exports;
  };
  return requireFrom(import.meta.url)(name);
}

/** Runs `work` on the package over confinedFs and over node:fs, and expects the same. */
async function same(name, work) {
  const [ours, theirs] = [tree(START), tree(START)];
  const confined = confinedFs(files.within(dir(`${ours}/in`)));
  const result = await work(loadOn(confined, name), `${ours}/in`);
  // graceful-fs patches the object that it is given.
  expect(result).toEqual(await work(loadOn({ ...nodeFs }, name), `${theirs}/in`));
  expect(contents(ours)).toEqual(contents(theirs));
  return result;
}

test.each(["graceful-fs", "fs-extra"])("%s: streams, descriptors and callbacks", async (name) => {
  const result = await same(name, async (fs, T) => {
    const [from, to] = [fs.createReadStream(`${T}/src/a`), fs.createWriteStream(`${T}/copy`)];
    await pipeline(from, to);
    await promisify(fs.appendFile)(`${T}/copy`, "bc");
    const fd = await promisify(fs.open)(`${T}/copy`, "r");
    return [
      from instanceof fs.ReadStream && to instanceof fs.WriteStream,
      await text(fs.createReadStream(null, { fd, start: 1 })),
      await text(new fs.ReadStream(`${T}/copy`)),
      await text(fs.createReadStream(`${T}/none`)).catch((error) => error.code),
      await promisify(fs.readdir)(`${T}/src`),
      (await promisify(fs.stat)(`${T}/src`)) instanceof fs.Stats,
    ];
  });
  expect(result).toEqual([true, "bc", "abc", "ENOENT", ["a", "deep", "l"], true]);
});

test.each(["", "Sync"])("fs-extra: its own functions, form %j", async (form) => {
  const result = await same("fs-extra", async (fs, T) => {
    const run = (name, ...args) => fs[name + form](...args);
    await run("ensureDir", `${T}/x/y`);
    await run("outputJson", `${T}/x/z/c.json`, { n: 1 });
    await run("copy", `${T}/src`, `${T}/x/copy`, { preserveTimestamps: true });
    await run("move", `${T}/x/copy/deep`, `${T}/x/moved/deep`);
    await run("ensureFile", `${T}/x/y/empty`);
    await run("ensureLink", `${T}/src/a`, `${T}/x/hard`);
    await run("ensureSymlink", `${T}/src/a`, `${T}/x/soft`);
    await run("emptyDir", `${T}/src/deep`);
    await run("remove", `${T}/x/y`);
    return [await run("readJson", `${T}/x/z/c.json`), await run("pathExists", `${T}/x/y`)];
  });
  expect(result).toEqual([{ n: 1 }, false]);
});

test("fs-extra reaches nothing outside the scope", async () => {
  const T = tree(START);
  const before = contents(T);
  const fs = loadOn(confinedFs(files.within(dir(`${T}/in`))), "fs-extra");
  await expect(fs.copy(`${T}/out`, `${T}/in/got`)).rejects.toMatchObject(SCOPE);
  await expect(fs.remove(`${T}/out`)).rejects.toMatchObject(SCOPE);
  await expect(text(fs.createReadStream(`${T}/out/secret`))).rejects.toMatchObject(SCOPE);
  await expect(pipeline(["x"], new fs.WriteStream(`${T}/out/new`))).rejects.toMatchObject(SCOPE);
  expect(contents(T)).toEqual(before);
});
