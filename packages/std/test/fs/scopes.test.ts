import { once } from "node:events";
import nodeFs from "node:fs";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged } from "@capward/runtime";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { confinedFs, dir, file, fs } from "../../src/index.js";
import { contents, tree } from "./tree.js";

const root = testRoot();
const files = root.grant("fs");
const SCOPE = { code: "ERR_CAP_SCOPE" };

describe.each(["", "Sync"])("form %j", (form) => {
  const run = async (name, ...args) => fs[name + form](...args);
  /** Each call is refused, changes nothing and costs nothing. */
  async function refusesAll(T, cap, calls, refusal = SCOPE) {
    const before = contents(T);
    const budget = limited(cap, { uses: 1 });
    for (const [name, ...args] of calls) {
      await expect(
        run(name, budget.cap, ...args),
        `${name} ${args.join(" ")}`,
      ).rejects.toMatchObject(refusal);
    }
    expect([contents(T), budget.remaining()]).toEqual([before, 1]);
  }

  test("makes every level, and a scope's own directory, but not its parents", async () => {
    const T = tree();
    await run("mkdir", files.within(dir(T)), `${T}/a/b/c`, { recursive: true });
    const cap = files.within(dir(`${T}/a/new`));
    await run("mkdir", cap, `${T}/a/new/x`, { recursive: true });
    await run("writeFile", cap, `${T}/a/new/x/f`, "f");
    expect(nodeFs.readdirSync(T, { recursive: true, encoding: "utf8" }).sort()).toEqual([
      "a",
      "a/b",
      "a/b/c",
      "a/new",
      "a/new/x",
      "a/new/x/f",
    ]);
    await refusesAll(T, cap, [
      ["readdir", `${T}/a`],
      ["mkdir", `${T}/a/other`],
      ["stat", `${T}/a/new/..`],
      ["lstat", `${T}/a/new/..`],
    ]);
    await refusesAll(T, files.within(dir(`${T}/x/y`)), [
      ["mkdir", `${T}/x/y`, { recursive: true }],
    ]);
  });

  test("a link inside can be read and removed, wherever it leads", async () => {
    const T = tree({
      "app/a": "a",
      "app/in": "-> $T/app/a",
      "app/out": "-> $T/other",
      "other/s": "s",
    });
    const cap = files.within(dir(`${T}/app`));
    expect(await run("readFile", cap, `${T}/app/in`, "utf8")).toBe("a");
    expect(await run("readlink", cap, `${T}/app/out`)).toBe(`${T}/other`);
    expect((await run("lstat", cap, `${T}/app/out`)).isSymbolicLink()).toBe(true);
    expect(await run("readdir", cap, `${T}/app`, { recursive: true })).toEqual(["a", "in", "out"]);
    await refusesAll(T, cap, [
      ["lstat", `${T}/app/out/`],
      ["exists", `${T}/app/out/s`],
      ["exists", `${T}/app/out/none`],
      ["rm", `${T}/app/out/`, { recursive: true }],
      ["cp", `${T}/app/out`, `${T}/app/copy`, { recursive: true, dereference: true }],
    ]);
    await run("rm", cap, `${T}/app`, { recursive: true });
    expect(nodeFs.readdirSync(T, { recursive: true })).toEqual(["other", "other/s"]);
    await refusesAll(T, cap, [["symlink", `${T}/other`, `${T}/app`]]);
  });

  test("a wider scope does not widen", async () => {
    const T = tree({ "a/x": "x", y: "y" });
    await refusesAll(T, files.within(dir(`${T}/a`)).within(dir(T)), [["readFile", `${T}/y`]]);
  });

  test("no call reaches an exception", async () => {
    const T = tree({
      "app/.env": "e",
      "app/keys/private/k": "k",
      "app/keys/public": "p",
      "app/alias": "-> keys/private",
      "app/other/private": "o",
    });
    const A = `${T}/app`;
    const cap = files.within(dir(A, { except: [".env", "keys/private", "later/x"] }));
    await refusesAll(T, cap, [
      ["readFile", `${A}/alias/k`],
      ["link", `${A}/.env`, `${A}/x`],
      ["copyFile", `${A}/.env`, `${A}/x`],
      ["copyFile", `${A}/keys/public`, `${A}/.env`],
      ["cp", `${A}/keys`, `${A}/x`, { recursive: true }],
      ["cp", `${A}/other`, `${A}/keys`, { recursive: true }],
      ["rm", `${A}/keys`, { recursive: true }],
      ["rmdir", `${A}/keys`, { recursive: true }],
      ["rename", `${A}/keys`, `${A}/x`],
      ["rename", `${A}/other`, `${A}/later`],
      ["rename", `${A}/keys/public`, `${A}/.env`],
      ["symlink", "other", `${A}/later`],
      ["unlink", `${A}/.env`],
    ]);
    await run("cp", cap, `${A}/keys`, `${A}/x`, {
      recursive: true,
      filter: (src) => !src.endsWith("private"),
    });
    expect(await run("readdir", cap, `${A}/x`)).toEqual(["public"]);
    expect(await run("readdir", cap, `${A}/keys`, { recursive: true })).toEqual([
      "private",
      "public",
    ]);
  });

  test("content cannot be moved from a write-only area to a readable one", async () => {
    const T = tree({ "drop/s": "s", "open/": "" });
    const drop = files.narrow("fs.write").within(dir(`${T}/drop`));
    const both = combine(drop, files.within(dir(`${T}/open`)));
    const move = (name) => [name, `${T}/drop/s`, `${T}/open/s`];
    await refusesAll(T, both, ["rename", "link", "copyFile", "cp"].map(move));
    await refusesAll(T, both.narrow("fs.write"), [move("rename")], { code: "ERR_CAP_PERMISSION" });
    await refusesAll(T, combine(files.narrow("fs.write"), files.within(dir(`${T}/open/d/s`))), [
      ["rename", `${T}/drop`, `${T}/open/d`],
    ]);
    await run("rename", drop, `${T}/drop/s`, `${T}/drop/t`);
    expect(nodeFs.readdirSync(`${T}/drop`)).toEqual(["t"]);
  });

  test("a hard link cannot make a read-only file writable", async () => {
    const T = tree({ "ro/a": "a", "rw/": "" });
    const cap = combine(
      files.narrow("fs.read").within(dir(`${T}/ro`)),
      files.within(dir(`${T}/rw`)),
    );
    await refusesAll(T, cap, [["link", `${T}/ro/a`, `${T}/rw/a`]]);
  });

  test("a custom scope judges real paths, and each entry of a tree", async () => {
    const T = tree({ "d/a.txt": "a", "d/b.key": "k", "alias.txt": "-> d/b.key" });
    const cap = files.within(dir(T)).within(defineScope("fs", (path) => !path.endsWith(".key")));
    await refusesAll(T, cap, [
      ["readFile", `${T}/alias.txt`],
      ["rm", `${T}/d`, { recursive: true }],
      ["rename", `${T}/d`, `${T}/e`],
    ]);
  });

  test("a file scope is that file alone", async () => {
    const T = tree({ "d/a": "a", b: "b" });
    const cap = combine(files.within(file(`${T}/new`)), files.within(file(`${T}/d`)));
    await run("writeFile", cap, `${T}/new`, "n");
    await run("unlink", cap, `${T}/new`);
    await refusesAll(T, cap, [
      ["readFile", `${T}/b`],
      ["readFile", `${T}/d/a`],
      ["rm", `${T}/d`, { recursive: true }],
      ["symlink", "b", `${T}/new`],
    ]);
  });

  test("a call is one use, and logs each real path", async () => {
    const T = tree({ "d/e/f": "f", link: "-> d" });
    const budget = limited(files.within(dir(T)), { uses: 2 });
    const log = logged(budget.cap);
    await run("cp", log.cap, `${T}/link/e`, `${T}/x/y`, { recursive: true });
    await run("rm", log.cap, `${T}/x`, { recursive: true });
    expect(budget.remaining()).toBe(0);
    expect(log.entries()).toContainEqual(
      expect.objectContaining({ permission: "fs.read", target: `${T}/d/e/f` }),
    );
    expect(log.entries().every((entry) => entry.allowed)).toBe(true);
  });

  test("a recursive listing equals Node's", async () => {
    const T = tree({ "a/b/c": "c", "a/d": "d", e: "-> a", f: "-> none" });
    const sorted = (list) => list.map((e) => (e.name ? `${e.parentPath}|${e.name}` : e)).sort();
    for (const withFileTypes of [false, true]) {
      const options: any = { recursive: true, withFileTypes };
      expect(sorted(await run("readdir", files.within(dir(T)), T, options))).toEqual(
        sorted(await nodeFs.promises.readdir(T, options)),
      );
    }
  });
});

test("a scope stays where it was made", () => {
  const T = tree({ "a/x": "a", "b/x": "b" });
  const start = process.cwd();
  onTestFinished(() => process.chdir(start));
  process.chdir(`${T}/a`);
  const cap = files.within(dir("."));
  process.chdir(`${T}/b`);
  expect(() => fs.readFileSync(cap, "x")).toThrow(
    expect.objectContaining({ ...SCOPE, target: "x" }),
  );
  expect(fs.readFileSync(cap, "../a/x", "utf8")).toBe("a");
});

test.each<any>([
  [""],
  [3],
  ["a\0b"],
  [new URL("https://example.com")],
  [".", { except: ".env" }],
  [".", { except: ["../x"] }],
])("dir(%j, %j) is malformed", (path, options) => {
  expect(() => dir(path, options)).toThrow(expect.objectContaining({ code: "ERR_CAP_ARGUMENT" }));
});

test("a handle reads and writes as Node's does", async () => {
  const T = tree();
  const session = async (handle) => {
    const results = [
      await handle.write("one\ntwo\n"),
      await handle.write(Buffer.from("T"), 0, 1, 4),
      await handle.writev([Buffer.from("3\n")]),
      await handle.appendFile(["4", "\n"]),
      await handle.read(Buffer.alloc(3), 0, 3, 4),
      await handle.read({ buffer: Buffer.alloc(2), position: 0 }),
      await handle.truncate(11),
      await handle.readFile("utf8"),
      await text(handle.createReadStream({ start: 0, autoClose: false })),
    ];
    for await (const line of handle.readLines({ start: 4 })) results.push(line);
    await handle.close();
    return [
      results.map((r) => (typeof r === "object" ? { ...r } : r)),
      await handle.stat().catch((e) => e.code),
    ];
  };
  expect(await session(await fs.open(files.within(dir(T)), `${T}/a`, "w+"))).toEqual(
    await session(await nodeFs.promises.open(`${T}/b`, "w+")),
  );
});

test("confinedFs has numbers of its own, and a working directory", async () => {
  const T = tree({ "app/a": "hello", b: "b" });
  const confined = confinedFs(files.within(dir(`${T}/app`)), { cwd: `${T}/app` });
  const fd = await promisify(confined.open)("a", "r");
  expect(await promisify(confined.read)(fd, Buffer.alloc(2), 0, 2, null)).toMatchObject({
    bytesRead: 2,
  });
  expect(confined.readFileSync(fd, "utf8")).toBe("llo");
  expect(() => nodeFs.fstatSync(fd)).toThrow(/EBADF/);
  expect(() => confined.fchmodSync(fd, 0)).toThrow(/opened for reading/);
  confined.closeSync(fd);
  expect(() => confined.fstatSync(fd)).toThrow(/EBADF/);
  expect(() => confined.fstatSync(1)).toThrow(expect.objectContaining(SCOPE));
  expect([confined.existsSync("a"), confined.existsSync("../b")]).toEqual([true, false]);
  await expect(confined.promises.readFile("../b")).rejects.toMatchObject(SCOPE);
});

test("a recursive watcher follows new directories, and not links or exceptions", async () => {
  const T = tree({ "app/out": "-> ../other", "app/keys/": "", "other/": "" });
  const seen = new Set();
  const watcher = fs.watch(
    files.within(dir(`${T}/app`, { except: ["keys"] })),
    `${T}/app`,
    { recursive: true },
    (_type, name) => seen.add(name),
  );
  for (const name of ["other/s", "app/keys/k"]) nodeFs.writeFileSync(`${T}/${name}`, "");
  nodeFs.mkdirSync(`${T}/app/a/b`, { recursive: true });
  await vi.waitUntil(() => seen.has("a/b"), 10_000);
  nodeFs.writeFileSync(`${T}/app/a/b/c`, "");
  await vi.waitUntil(() => seen.has("a/b/c"), 10_000);
  watcher.close();
  await once(watcher, "close");
  expect([...seen]).toEqual(["a", "a/b", "a/b/c"]);
});
