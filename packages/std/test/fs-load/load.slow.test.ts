// Each program runs in a process of its own, under a real limit on descriptors.
import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { tree } from "../fs/tree.js";

const hasPrlimit = spawnSync("prlimit", ["--version"]).status === 0;

const START = `
  import nodeFs from "node:fs";
  import { testRoot } from "@capward/core/testing";
  import { confinedFs, dir, fs } from "@capward/std";
  const T = process.argv[1];
  const cap = testRoot().grant("fs").within(dir(T));
  const all = (count, run) => Promise.all(Array.from({ length: count }, (_, i) => run(i)));
  const print = (value) => console.log(JSON.stringify(value));`;

describe.runIf(hasPrlimit).each([
  ["with openat2", []],
  ["with /proc alone", ["--no-addons"]],
])("%s", (_name, flags) => {
  function run(limit, program) {
    const node = [process.execPath, ...flags, "--input-type=module", "-e", START + program];
    const args = [`--nofile=${limit}`, ...node, tree()];
    return JSON.parse(execFileSync("prlimit", args, { encoding: "utf8" }));
  }

  test("2,000 calls at once all pass under a limit of 1,024", { timeout: 240_000 }, () => {
    const program = `
      const { default: glob } = await import("fast-glob");
      const each = (run) => all(2000, (i) => run(T + "/" + i));
      await each((d) => fs.mkdir(cap, d));
      await each((d) => fs.writeFile(cap, d + "/a", "x"));
      await each((d) => fs.copyFile(cap, d + "/a", d + "/b"));
      await each((d) => fs.rename(cap, d + "/b", d + "/c"));
      const count = (answers) => answers.filter(Boolean).length;
      const stat = count(await each(async (d) => (await fs.stat(cap, d + "/c")).size === 1));
      const exists = count(await each((d) => fs.exists(cap, d + "/c")));
      const read = count(await each(async (d) => (await fs.readFile(cap, d + "/c", "utf8")) === "x"));
      const options = { cwd: T, fs: confinedFs(cap), concurrency: 2000, stats: true };
      const found = (await glob("*/c", options)).length;
      await each((d) => fs.rm(cap, d, { recursive: true }));
      print({ stat, exists, read, found, left: nodeFs.readdirSync(T) });`;
    const outcome = { stat: 2000, exists: 2000, read: 2000, found: 2000, left: [] };
    expect(run(1024, program)).toEqual(outcome);
  });

  test.each(["", "Sync"])(
    "a tree 1,000 deep takes few descriptors: form '%s'",
    (form) => {
      const program = `
      const [deep, recursive] = ["/d".repeat(1000), true];
      const first = await fs.mkdir${form}(cap, T + "/a" + deep, { recursive });
      nodeFs.writeFileSync(T + "/a" + deep + "/f", "x");
      await fs.cp${form}(cap, T + "/a", T + "/b", { recursive });
      await fs.rename${form}(cap, T + "/b", T + "/c");
      const copied = nodeFs.readFileSync(T + "/c" + deep + "/f", "utf8");
      for (const name of ["/a", "/c"]) await fs.rm${form}(cap, T + name, { recursive });
      print([first.slice(T.length), copied, nodeFs.readdirSync(T)]);`;
      expect(run(128, program)).toEqual(["/a", "x", []]);
    },
    240_000,
  );

  test("watching a tree 300 deep takes few descriptors", { timeout: 240_000 }, () => {
    const program = `
      const deep = "d/".repeat(300);
      nodeFs.mkdirSync(T + "/" + deep, { recursive: true });
      const watcher = fs.watch(cap, T, { recursive: true }, (_type, name) => {
        watcher.close();
        print(name.slice(deep.length));
      });
      nodeFs.mkdirSync(T + "/" + deep + "new");`;
    expect(run(128, program)).toBe("new");
  });

  test("a first call with no descriptor free does not settle for a weaker method", () => {
    const program = `
      const taken = [];
      try { for (;;) taken.push(nodeFs.openSync("/dev/null")); } catch {}
      let code;
      try { fs.statSync(cap, T); } catch (error) { code = error.code; }
      for (const fd of taken) nodeFs.closeSync(fd);
      const { accessSync } = nodeFs;
      let via;
      nodeFs.accessSync = (path) => accessSync((via = path));
      fs.accessSync(cap, T);
      const hasAddon = process.report.getReport().sharedObjects.some((name) => /koffi/.test(name));
      print([code, via.startsWith("/proc/"), hasAddon]);`;
    expect(run(128, program)).toEqual(["EMFILE", true, flags.length === 0]);
  });
});
