import { once } from "node:events";
import nodeFs from "node:fs";
import { text } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import { describe, expect, onTestFinished, test } from "vitest";
import { confinedFs, dir, fs } from "../../src/index.js";
import { quiet } from "./quiet.js";
import { contents, trackDescriptors, tree } from "./tree.js";

const files = testRoot().grant("fs");
const EVENTS = ["open", "ready", "end", "finish", "error", "close"];

const SOURCES = {
  "a path": (api, kind, T, options) => api[`create${kind}`](`${T}/a`, options),
  "a missing path": (api, kind, T, options) => api[`create${kind}`](`${T}/no/a`, options),
  "the class": (api, kind, T, options) => new api[kind](`${T}/a`, options),
  "the class without new": (api, kind, T, options) => api[kind](`${T}/a`, options),
  "a number": (api, kind, T, options) =>
    api[`create${kind}`](null, { ...options, fd: api.openSync(`${T}/a`, "r+") }),
  "a handle": async (api, kind, T, options) =>
    (await api.promises.open(`${T}/a`, "r+"))[`create${kind}`](options),
  "a handle as fd": async (api, kind, T, options) =>
    api[`create${kind}`](null, { ...options, fd: await api.promises.open(`${T}/a`, "r+") }),
  "a subclass that opens": (api, kind, T, options) => subclass(api, kind)(`${T}/a`, options),
};

/** What graceful-fs does. */
function subclass(api, kind) {
  const prototype = Object.create(api[kind].prototype);
  prototype.open = function () {
    api.open(this.path, this.flags, this.mode, (error, fd) => {
      if (error) return void this.destroy().emit("error", error);
      this.fd = fd;
      this.emit("open", fd);
    });
  };
  return (...args) => {
    const stream = Object.create(prototype);
    api[kind].apply(stream, args);
    return stream;
  };
}

const run = (stream) => (stream.writable ? stream.end("new") : stream.resume());
const ORDERS = {
  run,
  destroy: (stream) => stream.destroy(),
  "destroy with an error": (stream) => stream.destroy(Object.assign(new Error(), { code: "MINE" })),
  "destroy twice": (stream) => stream.destroy().destroy(),
  close: (stream) => stream.close(),
  "run, destroy": (stream) => run(stream).destroy(),
  "run, close": (stream) => run(stream).close(),
  "destroy when open": (stream) => run(stream).on("open", () => stream.destroy()),
  "abort when open": (stream, controller) => run(stream).on("open", () => controller.abort()),
  abort: (_stream, controller) => controller.abort(),
};
const OPTIONS = [{}, { autoClose: false }, { emitClose: false }, { start: 1, end: 2, flush: true }];

describe.each(["ReadStream", "WriteStream"])("%s", (kind) => {
  test.each(Object.entries(SOURCES))("on %s has Node's events", async (_name, make) => {
    const T = tree();
    const ours = confinedFs(revocable(files.within(dir(T))).cap);
    for (const [order, act] of Object.entries(ORDERS)) {
      for (const options of OPTIONS) {
        const seen = [];
        for (const api of [nodeFs, ours]) {
          nodeFs.writeFileSync(`${T}/a`, "0123456789");
          const opened = trackDescriptors();
          const controller = new AbortController();
          const stream = await make(api, kind, T, { ...options, signal: controller.signal });
          const events = [];
          for (const name of EVENTS) stream.on(name, (error) => events.push(error?.code ?? name));
          act(stream, controller);
          await quiet();
          const { bytesRead, bytesWritten, destroyed, pending } = stream;
          const state = { bytesRead, bytesWritten, destroyed, pending, files: contents(T) };
          seen.push({ order, options, events: [...events], ...state });
          stream.destroy();
          await quiet();
          expect(opened()).toEqual([]);
        }
        expect(seen[1]).toEqual(seen[0]);
      }
    }
  });

  test("throws what Node's throws", () => {
    const T = tree({ a: "a" });
    const bad = [7, "nope", { start: -1 }, { start: "1" }, { highWaterMark: -1 }, { signal: 7 }];
    for (const args of [[], [7], ["a\0"], ...bad.map((options) => [`${T}/a`, options])]) {
      const codes = [nodeFs, confinedFs(files.within(dir(T)))].map((api) => {
        try {
          return api[`create${kind}`](...args);
        } catch (error) {
          return error.code;
        }
      });
      expect([args, codes[1]]).toEqual([args, codes[0]]);
    }
  });

  test("stays in scope however it is made", async () => {
    const T = tree({ "in/": "", secret: "secret" });
    const api = confinedFs(files.within(dir(`${T}/in`)));
    const inside = api[`create${kind}`](`${T}/in/a`, { flags: "w+" });
    expect(inside).toBeInstanceOf(api[kind]);
    expect(inside).toBeInstanceOf(nodeFs[kind]);
    await once(inside.destroy(), "close");
    class Extended extends api[kind] {}
    for (const make of [
      (path) => new inside.constructor(path),
      (path) => new Extended(path),
      (path) => new api[`File${kind}`](path),
      subclass(api, kind),
    ])
      await expect(finished(make(`${T}/secret`))).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
    expect(() => new api[kind](`${T}/secret`, { fs: nodeFs })).toThrow("The fs option");
    expect(nodeFs.readFileSync(`${T}/secret`, "utf8")).toBe("secret");
  });

  test("does not use an open that a library put on Node's class", async () => {
    const T = tree({ "in/": "", secret: "secret" });
    const original = nodeFs[kind];
    const { open } = original.prototype;
    onTestFinished(() => void (original.prototype.open = open));
    original.prototype.open = function () {
      this.emit("open", (this.fd = nodeFs.openSync(this.path, this.flags)));
    };
    const stream = fs[`create${kind}`](files.within(dir(`${T}/in`)), `${T}/secret`);
    await expect(finished(run(stream))).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
    expect(nodeFs.readFileSync(`${T}/secret`, "utf8")).toBe("secret");
  });
});

test("a descriptor that the caller keeps is not closed when the capability ends", async () => {
  const T = tree({ a: "a" });
  const { cap, revoke } = revocable(files);
  const fd = nodeFs.openSync(`${T}/a`);
  expect(await text(fs.createReadStream(cap, "", { fd, autoClose: false, start: 0 }))).toBe("a");
  revoke();
  await quiet();
  expect(nodeFs.readFileSync(fd, "utf8")).toBe("a");
  nodeFs.closeSync(fd);
});
