import { on, once } from "node:events";
import nodeFs from "node:fs";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import { expect, onTestFinished, test } from "vitest";
import { confinedFs, dir, fs } from "../../src/index.js";
import { tree } from "./tree.js";

const files = testRoot().grant("fs");
const SCOPE = { code: "ERR_CAP_SCOPE" };
const within = (T) => confinedFs(files.within(dir(T)), { cwd: T });

test("confinedFs has Node's members but for those that the manual lists, and no others", () => {
  const confined = confinedFs(files);
  const names = (object) =>
    Object.getOwnPropertyNames(object)
      .filter((name) => !/^((glob|mkstemp)(Sync)?|Utf8Stream)$/.test(name))
      .toSorted();
  expect(names(confined)).toEqual(names(nodeFs));
  expect(names(confined.promises)).toEqual(names(nodeFs.promises));
  for (const name of ["F_OK", "R_OK", "W_OK", "X_OK"]) expect(confined[name]).toBe(nodeFs[name]);
});

test("of Node's own functions, only those without I/O can be reached from it", () => {
  const seen = new Set();
  const visit = (value) => {
    if (Object(value) !== value || seen.has(value)) return;
    seen.add(value);
    // Streams must be instances of Node's classes. The next test covers what they inherit.
    const parent = Object.getPrototypeOf(value);
    if (parent !== nodeFs.ReadStream.prototype && parent !== nodeFs.WriteStream.prototype)
      visit(parent);
    for (const key of Reflect.ownKeys(value))
      Object.values(Object.getOwnPropertyDescriptor(value, key) ?? {}).forEach(visit);
  };
  visit(confinedFs(files));
  const reached = [nodeFs, nodeFs.promises]
    .flatMap((api) => Object.entries(api))
    .filter(([, member]) => typeof member === "function" && seen.has(member));
  expect(reached.map(([name]) => name).toSorted()).toEqual(["Dirent", "Stats", "_toUnixTimestamp"]);
});

test("a stream's class and inherited methods stay within the scope", async () => {
  const T = tree({ "in/a": "a", b: "b" });
  const stream: any = within(`${T}/in`).createReadStream("a");
  await once(stream.resume(), "close");
  const [error] = await once(new stream.constructor(`${T}/b`), "error");
  expect(error).toMatchObject(SCOPE);
  const moved = Object.assign(within(`${T}/in`).createReadStream("a"), { path: `${T}/b` });
  expect(String(await moved.toArray().catch(() => "a"))).toBe("a");
});

test("only a walk up from inside the scope finds its parent missing", () => {
  const T = tree({ "in/": "", "out/": "" });
  const { statSync } = within(`${T}/in`);
  const [refusal, bigint] = [expect.objectContaining(SCOPE), true];
  expect(() => statSync(T, { bigint })).toThrow(refusal);
  statSync(`${T}/in`, { bigint });
  expect(() => statSync(T, { bigint })).toThrow(
    expect.objectContaining({ code: "ENOENT", cause: refusal }),
  );
  expect(() => statSync(T)).toThrow(refusal);
  expect(() => statSync(`${T}/out`, { bigint })).toThrow(refusal);
});

test("opendir gives a Dir", async () => {
  const confined = within(tree({ a: "" }));
  const opened: any = confined.opendirSync(".");
  expect(opened).toBeInstanceOf(confined.Dir);
  expect(() => opened.read("text")).toThrow(/"callback" argument/);
  for await (const entry of opened.entries()) expect(entry).toBeInstanceOf(confined.Dirent);
  expect(() => opened.read(() => {})).toThrow(/closed/);
  await expect(opened[Symbol.asyncDispose]()).resolves.toBeUndefined();
});

test.each([false, true])("watchFile reports what Node's does (bigint: %s)", async (bigint) => {
  const story = async (api, T) => {
    const watcher = api.watchFile(`${T}/a`, { interval: 5, bigint }, () => {});
    const changes = on(watcher, "change");
    const put = (content) => () => {
      nodeFs.writeFileSync(`${T}/next`, content);
      nodeFs.renameSync(`${T}/next`, `${T}/a`);
    };
    const seen: any[] = [];
    for (const step of [() => {}, put("x"), put("yy"), () => nodeFs.rmSync(`${T}/a`), put("zzz")]) {
      step();
      let [now, before] = (await changes.next()).value;
      // A poll can fall in the middle of a rename, which then shows as two changes.
      while (now.isFile() && now.size === seen.at(-1)?.[0])
        [now, before] = (await changes.next()).value;
      seen.push([now.size, now.isFile(), now.mtime.getTime() > 0, before.size]);
    }
    api.unwatchFile(`${T}/a`);
    await once(watcher, "stop");
    return seen;
  };
  const T = tree();
  expect(await story(within(T), T)).toEqual(await story(nodeFs, tree()));
});

test("watchFile is one use, sees nothing through a link to outside, and ends with the capability", async () => {
  const T = tree({ "in/a": "a", "in/l": "-> ../secret", secret: "long secret" });
  const budget = limited(files.within(dir(`${T}/in`)), { uses: 2 });
  const { cap, revoke } = revocable(budget.cap);
  onTestFinished(() => revoke());
  const confined = confinedFs(cap, { cwd: `${T}/in` });
  expect(() => confined.watchFile("l", () => {})).toThrow(expect.objectContaining(SCOPE));
  const watcher = confined.watchFile("a", { interval: 5 }, () => {});
  nodeFs.renameSync(`${T}/in/l`, `${T}/in/a`);
  const [now, before] = await once(watcher, "change");
  expect([now.size, before.size, budget.remaining()]).toEqual([0, 1, 1]);
  const stopped = new Promise((resolve) => watcher.on("stop", resolve));
  revoke();
  await stopped;
});

test("promises.watch starts when it is first read, and fails there", async () => {
  const T = tree({ "in/": "" });
  const { watch } = within(`${T}/in`).promises as any;
  await expect(watch(7).next()).rejects.toMatchObject({ code: "ERR_INVALID_ARG_TYPE" });
  await expect(watch(T).next()).rejects.toMatchObject(SCOPE);
  const events = watch(".", { recursive: true });
  const timer = setInterval(() => nodeFs.writeFileSync(`${T}/in/a`, "a"), 5);
  const { value } = await events.next().finally(() => clearInterval(timer));
  expect(value.filename).toBe("a");
  await events.return();
});

test("openAsBlob reads within the scope", async () => {
  const confined = within(`${tree({ "in/a": "a", b: "b" })}/in`);
  const blob = await confined.openAsBlob("a", { type: "text/plain" });
  expect([blob.type, await blob.text()]).toEqual(["text/plain", "a"]);
  await expect(confined.openAsBlob("../b")).rejects.toMatchObject(SCOPE);
});

test.runIf("openAsBlobSync" in nodeFs)("so does openAsBlobSync", async () => {
  const confined: any = within(`${tree({ "in/a": "a", b: "b" })}/in`);
  const blob = confined.openAsBlobSync("a", { type: "text/plain" });
  expect([blob.type, await blob.text()]).toEqual(["text/plain", "a"]);
  expect(() => confined.openAsBlobSync("../b")).toThrow(expect.objectContaining(SCOPE));
});

test.runIf("mkdtempDisposableSync" in nodeFs)("a disposable directory is removed", async () => {
  const T = tree();
  const confined: any = within(T);
  const made = [
    confined.mkdtempDisposableSync("a"),
    await confined.promises.mkdtempDisposable("b"),
  ];
  expect(nodeFs.readdirSync(T)).toHaveLength(2);
  for (const each of made) await each.remove();
  expect(nodeFs.readdirSync(T)).toEqual([]);
});

test.each([1000.0007, 1000.0002])("cp keeps a time of %d s as Node does", async (time) => {
  const T = tree({ a: "a" });
  const [cap, options] = [files.within(dir(T)), { preserveTimestamps: true }];
  nodeFs.utimesSync(`${T}/a`, time, time);
  await fs.cp(cap, `${T}/a`, `${T}/later`, options);
  fs.cpSync(cap, `${T}/a`, `${T}/now`, options);
  await nodeFs.promises.cp(`${T}/a`, `${T}/node`, options);
  const stat = (name) => nodeFs.statSync(`${T}/${name}`);
  expect([stat("later").mtimeMs, stat("later").mtime]).toEqual([
    stat("node").mtimeMs,
    stat("a").mtime,
  ]);
  expect(stat("now").mtime).toEqual(stat("a").mtime);
});
