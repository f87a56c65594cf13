// Every function in every form, with each argument in turn left out or replaced by an odd value:
// once on confinedFs and once on node:fs, in twin directories.
import nodeFs from "node:fs";
import { pathToFileURL } from "node:url";
import { inspect, isDeepStrictEqual } from "node:util";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { describe, expect, test } from "vitest";
import { confinedFs, dir, fs } from "../../src/index.js";
import { contents, trackDescriptors, ownProperties, tree } from "./tree.js";

const files = testRoot().grant("fs");
const [FD, CALLBACK, BYTES] = [Symbol("fd"), Symbol("callback"), Symbol("bytes")];
const [FILE, DIR, NEW] = ["$T/f", "$T/d", "$T/new"];
const [uid, gid] = [process.getuid?.(), process.getgid?.()];
const writing = { encoding: "utf8", flag: "w", mode: 0o600, flush: false, signal: undefined };

/** A good call of each function. The keys of an options object are varied too. */
const GOOD = {
  access: [FILE, 0],
  appendFile: [FILE, "x", writing],
  chmod: [FILE, 0o600],
  chown: [FILE, uid, gid],
  copyFile: [FILE, NEW, 0],
  cp: [FILE, NEW, { recursive: true, force: true, mode: 0, filter: undefined, dereference: false }],
  lchown: [FILE, uid, gid],
  link: [FILE, NEW],
  lstat: [FILE, { bigint: false }],
  lutimes: [FILE, 1, 2],
  mkdir: [NEW, { recursive: true, mode: 0o700 }],
  mkdtemp: [NEW, { encoding: "utf8" }],
  open: [FILE, "r", 0o600],
  opendir: [DIR, { encoding: "utf8", recursive: false }],
  readFile: [FILE, { encoding: "utf8", flag: "r", signal: undefined }],
  readdir: [DIR, { encoding: "utf8", withFileTypes: false, recursive: false }],
  readlink: ["$T/l", { encoding: "utf8" }],
  realpath: ["$T/l", { encoding: "utf8" }],
  rename: [FILE, NEW],
  rm: [FILE, { force: false, recursive: false, maxRetries: 0, retryDelay: 1 }],
  rmdir: [DIR, { maxRetries: 0 }],
  stat: [FILE, { bigint: false }],
  statfs: [FILE, { bigint: false }],
  symlink: [FILE, NEW, "file"],
  truncate: [FILE, 1],
  unlink: [FILE],
  utimes: [FILE, 1, 2],
  writeFile: [NEW, "x", writing],
  close: [FD],
  fchmod: [FD, 0o600],
  fchown: [FD, uid, gid],
  fdatasync: [FD],
  fstat: [FD, { bigint: false }],
  fsync: [FD],
  ftruncate: [FD, 1],
  futimes: [FD, 1, 2],
  read: [FD, BYTES, 0, 1, 0],
  readv: [FD, [BYTES], 0],
  write: [FD, BYTES, 0, 1, 0],
  writev: [FD, [BYTES], 0],
};
const ODD = [undefined, null, true, 1.5, NaN, 2 ** 53, 1n, {}, [], "a\0b"];
// Only values that name nothing outside the test's directory may stand for a path or a descriptor.
const ODD_PATHS = [...ODD, Buffer.from("a\0"), new URL("https://example.test/")];
const ODD_VALUES = [...ODD, -1, 0, "", "nonsense", "hex"];

function* variants(name, good) {
  yield good;
  yield [...good, undefined];
  for (const [i, arg] of good.entries()) {
    yield good.slice(0, i);
    const isPath = typeof arg === "string" && arg.startsWith("$T");
    for (const odd of isPath || arg === FD ? ODD_PATHS : ODD_VALUES) yield good.with(i, odd);
    if (isPath) yield good.with(i, { as: "url", path: arg });
    // Node's cp documents no bytes, and stumbles over them part of the way.
    if (isPath && name !== "cp") yield good.with(i, { as: "bytes", path: arg });
    if (isPath && !/File$|^truncate$/.test(name)) yield good.with(i, 7);
    if (arg?.constructor !== Object) continue;
    for (const key of Object.keys(arg))
      for (const odd of ODD_VALUES) yield good.with(i, { ...arg, [key]: odd });
  }
}

function* calls(name, form) {
  const good = GOOD[name];
  // Node's is its callback form with one more argument, and so is confused by too few or too many.
  if (form === "promise" && name === "opendir")
    return yield* [...variants(name, good)].filter(({ length }) => length === 1 || length === 2);
  if (form !== "callback") return yield* variants(name, good);
  // These three start without a callback, and so never call one that is out of its place.
  const isLax = /^(close|rm|symlink)$/.test(name);
  for (const args of variants(name, good))
    if (!isLax || args.length === good.length) yield [...args, CALLBACK];
  if (isLax && name !== "close") return yield [...good.slice(0, -1), CALLBACK];
  if (name !== "close") yield* [good, [...good, undefined], [...good, CALLBACK, undefined]];
  yield* [null, "text", {}].map((odd) => [...good, odd]);
}

function shown(name, value, api) {
  if (name === "open") return typeof value === "number" ? api.closeSync(value) : value.close();
  if (name === "opendir") return value.closeSync();
  if (name === "mkdtemp") return typeof value;
  return /stat/.test(name) ? typeof (value.size ?? value.bsize) : value;
}

/** The moment at which the call answers, and what it says. */
async function outcome(api, top, name, form, given) {
  const fd = given.includes(FD) ? api.openSync(`${top}/f`, "r+") : undefined;
  let callback;
  const calledBack = new Promise((resolve, reject) => {
    callback = (error, value) => (error ? reject(error) : resolve(value));
  });
  const real = (arg) => {
    if (typeof arg === "string") return arg.replace("$T", top);
    if (typeof arg === "symbol")
      return { [FD]: fd, [CALLBACK]: callback, [BYTES]: Buffer.from("zz") }[arg];
    if (arg?.as) return (arg.as === "url" ? pathToFileURL : Buffer.from)(real(arg.path));
    return Array.isArray(arg) ? arg.map(real) : arg;
  };
  let run = form === "promise" ? api.promises[name] : api[form === "sync" ? `${name}Sync` : name];
  run = run.native ?? run;
  let moment = "at once";
  try {
    const returned = run(...given.map(real));
    moment = "later";
    const value = await shown(name, await (form === "callback" ? calledBack : returned), api);
    return { value: name === "realpath" || name === "readlink" ? String(value).length : value };
  } catch (error: any) {
    const message = error.message.replace(/(Received function).*/, "$1");
    return { moment, error: { ...ownProperties(error), message } };
  } finally {
    if (fd !== undefined && (name !== "close" || moment === "at once")) api.closeSync(fd);
  }
}

function reset(top) {
  for (const name of nodeFs.readdirSync(top)) nodeFs.rmSync(`${top}/${name}`, { recursive: true });
  nodeFs.writeFileSync(`${top}/f`, "text");
  nodeFs.mkdirSync(`${top}/d`);
  nodeFs.symlinkSync("f", `${top}/l`);
}

describe.each(["sync", "callback", "promise"])("%s form", (form) => {
  const names = Object.keys(GOOD).filter((name) => form !== "promise" || name in nodeFs.promises);
  test.each(names)("%s answers as Node does, and bad arguments are free", async (name) => {
    const [ours, theirs] = [tree(), tree()];
    const opened = trackDescriptors();
    const differences: string[] = [];
    let objections = 0;
    let isUsed = true;
    for (const args of calls(name, form)) {
      if (isUsed) [ours, theirs].forEach(reset);
      const budget = limited(files.within(dir(ours)), { uses: 1 });
      const actual = await outcome(confinedFs(budget.cap), ours, name, form, args);
      const expected = await outcome(nodeFs, theirs, name, form, args);
      const say = (...what) =>
        differences.push(inspect([args, ...what], { breakLength: 999, compact: 9 }));
      const [a, b] = [inspect(actual).replaceAll(ours, theirs), inspect(expected)];
      if (a !== b) say(actual, expected);
      isUsed = !expected.error || "syscall" in expected.error;
      if (!isUsed) objections++;
      if (!isUsed && !args.includes(FD) && budget.remaining() !== 1) say("charged");
      if (isUsed && name !== "mkdtemp" && !isDeepStrictEqual(contents(ours), contents(theirs)))
        say("the trees differ");
    }
    expect(differences).toEqual([]);
    expect(objections).toBeGreaterThan(10);
    expect(opened()).toEqual([]);
  });
});

const later = (run) =>
  new Promise((resolve, reject) => run((e, v) => (e ? reject(e) : resolve(v))));
const EXTRA: Record<string, (api, opened) => unknown> = {
  "watch of a missing path": (api, { T }) => api.watch(`${T}/no`),
  "watch below a file": (api, { T }) => api.watch(`${T}/f/no`),
  "promises.watch of a missing path": (api, { T }) => api.promises.watch(`${T}/no`).next(),
  "read with a descriptor alone": (api, { fd }) => api.read(fd),
  "read with nothing": (api) => api.read(),
  "read with a buffer alone": (api, { fd }) => api.read(fd, Buffer.alloc(1)),
  "readSync with a descriptor alone": (api, { fd }) => api.readSync(fd),
};
for (const method of ["read", "close"]) {
  for (const odd of [null, 0, "text", {}]) {
    EXTRA[`Dir.${method}(${inspect(odd)})`] = (_, { folder }) => folder[method](odd);
    EXTRA[`Dir.${method}(${inspect(odd)}) when closed`] = (_, { folder }) => {
      folder.closeSync();
      return folder[method](odd);
    };
  }
}
for (const name of ["stat", "lstat"]) {
  for (const path of ["no", "f/no"]) {
    const args = (T) => [`${T}/${path}`, { throwIfNoEntry: false }];
    const what = `of ${path} with throwIfNoEntry: false`;
    EXTRA[`${name}Sync ${what}`] = (api, { T }) => api[`${name}Sync`](...args(T));
    EXTRA[`promises.${name} ${what}`] = (api, { T }) => api.promises[name](...args(T));
    EXTRA[`${name} ${what}`] = (api, { T }) => later((done) => api[name](...args(T), done));
  }
}

test.each(Object.keys(EXTRA))("%s answers as Node does", async (name) => {
  const T = tree({ f: "text" });
  async function answer(api) {
    const [fd, folder] = [api.openSync(`${T}/f`), api.opendirSync(T)];
    try {
      return { value: await EXTRA[name]!(api, { T, fd, folder }) };
    } catch (error) {
      return ownProperties(error);
    } finally {
      api.closeSync(fd);
      await folder.close().catch(() => "closed already");
    }
  }
  expect(await answer(confinedFs(files.within(dir(T))))).toStrictEqual(await answer(nodeFs));
});

test("rm and symlink ask for their callback before they change anything", () => {
  const T = tree({ f: "" });
  const confined: any = confinedFs(files.within(dir(T)), { cwd: T });
  expect(() => confined.rm("f")).toThrow(/"cb" argument/);
  expect(() => confined.symlink("f", "l", "file", "text")).toThrow(/"cb" argument/);
  expect(nodeFs.readdirSync(T)).toEqual(["f"]);
});

test("the table has every function that comes in a sync and a callback form", () => {
  const all = confinedFs(files);
  const names = Object.keys(all).filter(
    (name) => all[name] && `${name}Sync` in all && name !== "openAsBlob",
  );
  expect(names.toSorted()).toEqual([...Object.keys(GOOD), "exists"].toSorted());
});

test.each([
  ["a scope", (T) => files.within(dir(T))],
  ["no scope", () => files],
])("with the capability first and %s, bad arguments are free too", async (_name, capFor) => {
  const T = tree({ f: "text" });
  const budget = limited(capFor(T), { uses: 1 });
  for (const [name, code, ...args] of [
    ["mkdir", "ERR_INVALID_ARG_TYPE", 7],
    ["readFile", "ERR_INVALID_ARG_VALUE", `${T}/f`, "nonsense"],
    ["readFile", "ERR_INVALID_ARG_VALUE", `${T}/f\0`],
    ["writeFile", "ERR_INVALID_ARG_TYPE", `${T}/f`, 7],
    ["chmod", "ERR_INVALID_ARG_VALUE", `${T}/f`, "rwx"],
    ["opendir", "ERR_OUT_OF_RANGE", T, { bufferSize: 0 }],
  ] as any[]) {
    const error = expect.objectContaining({ code });
    expect(() => fs[`${name}Sync`](budget.cap, ...args)).toThrow(error);
    await expect(fs[name](budget.cap, ...args)).rejects.toEqual(error);
  }
  expect(() => fs.watch(budget.cap, T, "nonsense" as any)).toThrow(/invalid encoding/);
  expect(budget.remaining()).toBe(1);
});

test("a value that turns into a path only when Node looks at it reaches no file", () => {
  const T = tree({ "in/": "", "out/a": "kept" });
  const confined = confinedFs(files.within(dir(`${T}/in`)));
  const { href, protocol, hostname, pathname } = pathToFileURL(`${T}/out/a`);
  for (let honest = 0; honest < 8; honest++) {
    let reads = 0;
    const sly = { protocol, hostname, pathname };
    Object.defineProperty(sly, "href", { get: () => (reads++ < honest ? undefined : href) });
    expect(() => confined.unlinkSync(sly as any)).toThrow(/"path" argument|refused/);
  }
  expect(nodeFs.readFileSync(`${T}/out/a`, "utf8")).toBe("kept");
});
