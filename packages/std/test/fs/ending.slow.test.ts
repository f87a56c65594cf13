import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as nodeFs from "node:fs";
import { text } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, revocable } from "@capward/runtime";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { dir, fs } from "../../src/index.js";
import { trackDescriptors, tree } from "./tree.js";

const files = testRoot().grant("fs");
const content = (path) => nodeFs.readFileSync(path, "utf8");
const close = (opened) => (opened?.close ? opened.close() : opened?.closeSync?.());
const closed = (emitter) => new Promise((resolve) => emitter.once("close", resolve));
const underWay = () =>
  process.getActiveResourcesInfo().filter((name) => /^(FS|Close)Req/.test(name));
// A call that has failed may still have an open under way, which would show only later.
const allClosed = (held) =>
  expect.poll(() => [...underWay(), ...held()], { interval: 5, timeout: 20_000 }).toEqual([]);
const outcome = (act) =>
  (async () => act())().then(
    () => "ok",
    (error) => error.code ?? error,
  );

/** The order of an emitter's last events, once it has closed. */
async function lastEvents(emitter) {
  const events = [];
  emitter.on("error", (error) => events.push(error.code));
  await closed(emitter);
  return [...events, "close"];
}

// The first watcher opens a descriptor that Node keeps for good.
beforeAll(() => nodeFs.watch(import.meta.filename).close());

function byRevoking(parent) {
  const { cap, revoke } = revocable(parent);
  return { cap, end: () => revoke() };
}

function byExpiring(parent) {
  let time = 0;
  return { cap: expiring(parent, { ms: 5, clock: () => time }).cap, end: () => void (time = 5) };
}

describe.each([
  ["ERR_CAP_REVOKED", "scoped", byRevoking],
  ["ERR_CAP_REVOKED", "unscoped", byRevoking],
  ["ERR_CAP_EXPIRED", "scoped", byExpiring],
  ["ERR_CAP_EXPIRED", "unscoped", byExpiring],
])("%s, %s", (code, scoping, ending) => {
  function setUp() {
    const T = tree({ a: "a", b: "b", big: "x".repeat(1 << 20) });
    const { cap, end } = ending(files);
    const derived = scoping === "scoped" ? cap.within(dir(T)) : cap.narrow("fs.read", "fs.write");
    return { T, cap: derived, end, held: trackDescriptors() };
  }

  test("a handle closes, and its methods fail", async () => {
    const { T, cap, end, held } = setUp();
    const handle = await fs.open(cap, `${T}/a`, "r+");
    expect(held()).toHaveLength(1);
    end();
    const calls = [["write", "x"], ["read"], ["readFile"], ["stat"], ["truncate"], ["chmod", 0]];
    for (const [name, ...args] of calls)
      expect([name, await outcome(() => handle[name](...args))]).toEqual([name, code]);
    await allClosed(held);
    await handle.close();
    expect(content(`${T}/a`)).toBe("a");
  });

  test("an idle handle closes without being called", async () => {
    const { T, cap, end, held } = setUp();
    const handle = await fs.open(cap, `${T}/a`);
    end();
    await allClosed(held);
    expect(await outcome(() => handle.stat())).toBe(code);
  });

  test.each(["opendir", "opendirSync"])("the Dir from %s closes", async (name) => {
    const { T, cap, end, held } = setUp();
    const directory = await fs[name](cap, T);
    expect(await directory.read()).not.toBeNull();
    end();
    await allClosed(held);
    expect(await outcome(() => directory.read())).toBe(code);
    expect(await outcome(() => directory.readSync())).toBe(code);
    expect(await outcome(() => directory[Symbol.asyncIterator]().next())).toBe(code);
  });

  test.each([
    ["createReadStream", (cap, path) => fs.createReadStream(cap, path)],
    ["a handle", async (cap, path) => (await fs.open(cap, path)).createReadStream()],
  ])("a read stream from %s fails and closes", async (_name, make) => {
    const { T, cap, end, held } = setUp();
    const stream = await make(cap, `${T}/big`);
    const events = lastEvents(stream);
    await once(stream, "readable");
    end();
    expect(await events).toEqual([code, "close"]);
    await allClosed(held);
  });

  test.each([
    ["createWriteStream", (cap, path) => fs.createWriteStream(cap, path)],
    ["a handle", async (cap, path) => (await fs.open(cap, path, "w")).createWriteStream()],
  ])("a write stream from %s fails and writes no more", async (_name, make) => {
    const { T, cap, end, held } = setUp();
    const stream = await make(cap, `${T}/out`);
    const events = lastEvents(stream);
    await new Promise((resolve) => stream.write("early", resolve));
    end();
    stream.write("late");
    expect(await events).toEqual([code, "close"]);
    await allClosed(held);
    expect(content(`${T}/out`)).toBe("early");
  });

  test("what is still being opened fails and leaves nothing open", async () => {
    const { T, cap, end, held } = setUp();
    const pending = [
      outcome(() => fs.open(cap, `${T}/a`)),
      outcome(() => fs.opendir(cap, T)),
      outcome(() => text(fs.createReadStream(cap, `${T}/a`))),
      outcome(() => finished(fs.createWriteStream(cap, `${T}/b`).end("late"))),
    ];
    end();
    expect(await Promise.all(pending)).toEqual([code, code, code, code]);
    await allClosed(held);
  });

  test("a watcher reports changes, then fails and closes", async () => {
    const { T, cap, end, held } = setUp();
    const watcher = fs.watch(cap, T, () => undefined);
    const events = lastEvents(watcher);
    nodeFs.writeFileSync(`${T}/new`, "");
    expect(await once(watcher, "change")).toEqual(["rename", "new"]);
    end();
    expect(await events).toEqual([code, "close"]);
    await expect.poll(() => process.getActiveResourcesInfo()).not.toContain("FSEventWrap");
    await allClosed(held);
  });

  describe.skipIf(process.platform === "win32")("a FIFO that stays silent", () => {
    test.each([
      ["readFile", (cap, path) => fs.readFile(cap, path)],
      ["handle.read", async (cap, path) => (await fs.open(cap, path)).read()],
    ])("does not hold up the failure of %s", async (_name, read) => {
      const { T, cap, end } = setUp();
      execFileSync("mkfifo", [`${T}/fifo`]);
      const held = trackDescriptors();
      const writer = nodeFs.openSync(`${T}/fifo`, "r+");
      try {
        const pending = outcome(() => read(cap, `${T}/fifo`));
        expect(await Promise.race([pending, sleep(50, "waiting")])).toBe("waiting");
        end();
        expect(await Promise.race([pending, sleep(3000, "waiting")])).toBe(code);
      } finally {
        // The system call cannot be interrupted, so its descriptor lasts until it returns.
        nodeFs.closeSync(writer);
      }
      await allClosed(held);
    });
  });

  test.each([
    ["writeFile", (cap, path, data) => fs.writeFile(cap, path, data)],
    [
      "handle.writeFile",
      async (cap, path, data) => (await fs.open(cap, path, "w")).writeFile(data),
    ],
  ])("%s of a slow iterable fails and writes no more", async (_name, write) => {
    const { T, cap, end, held } = setUp();
    const gate = new EventTarget();
    async function* slow() {
      yield "early";
      const opened = once(gate, "open");
      end();
      await opened;
      yield "late";
    }
    expect(await outcome(() => write(cap, `${T}/out`, slow()))).toBe(code);
    gate.dispatchEvent(new Event("open"));
    await allClosed(held);
    expect(content(`${T}/out`)).toBe("early");
  });
});

test.each([
  ["keepOpen", "ERR_CAP_REVOKED", (cap) => revocable(cap, { keepOpen: true })],
  ["an exhausted budget", "ERR_CAP_EXHAUSTED", (cap) => limited(cap, { uses: 5 })],
])("%s refuses new calls and closes nothing", async (_name, code, wrap) => {
  const T = tree({ a: "a", "sub/b": "b" });
  const { cap, revoke } = wrap(files.within(dir(T)));
  const handle = await fs.open(cap, `${T}/a`);
  const directory = await fs.opendir(cap, `${T}/sub`);
  const watcher = fs.watch(cap, T);
  onTestFinished(() => watcher.close());
  const reading = fs.createReadStream(cap, `${T}/a`);
  const writing = fs.createWriteStream(cap, `${T}/out`);
  await Promise.all([once(reading, "ready"), once(writing, "ready")]);
  revoke?.();
  expect(await outcome(() => fs.readFile(cap, `${T}/a`))).toBe(code);

  expect(await handle.readFile("utf8")).toBe("a");
  expect((await directory.read()).name).toBe("b");
  expect(await text(reading)).toBe("a");
  const changed = once(watcher, "change");
  await Promise.all([finished(writing.end("out")), changed, handle.close(), directory.close()]);
  expect(content(`${T}/out`)).toBe("out");
});

describe("no descriptor leaks", () => {
  const recursive = { recursive: true };
  /** The arguments of each operation, in a directory that has `a`, `link`, `empty` and `sub`. */
  const operations = {
    readFile: (D) => [`${D}/a`],
    writeFile: (D) => [`${D}/new`, "x"],
    appendFile: (D) => [`${D}/a`, "x"],
    open: (D) => [`${D}/a`, "r+"],
    readdir: (D) => [D, recursive],
    opendir: (D) => [D],
    stat: (D) => [`${D}/link`],
    lstat: (D) => [`${D}/link`],
    access: (D) => [`${D}/a`],
    realpath: (D) => [`${D}/link`],
    readlink: (D) => [`${D}/link`],
    mkdir: (D) => [`${D}/x/y/z`, recursive],
    mkdtemp: (D) => [`${D}/t-`],
    rm: (D) => [`${D}/sub`, recursive],
    rmdir: (D) => [`${D}/empty`],
    unlink: (D) => [`${D}/a`],
    rename: (D, home) => [`${home}/sub`, `${D}/new`],
    copyFile: (D, home) => [`${home}/a`, `${D}/new`],
    cp: (D, home) => [`${home}/sub`, `${D}/new`, recursive],
    symlink: (D) => ["a", `${D}/new`],
    link: (D, home) => [`${home}/a`, `${D}/new`],
    chmod: (D) => [`${D}/a`, 0o600],
    utimes: (D) => [`${D}/a`, 1, 1],
    truncate: (D) => [`${D}/a`],
  };
  const streams = {
    createReadStream: (cap, D, options) => text(fs.createReadStream(cap, `${D}/a`, options)),
    createWriteStream: (cap, D, options) =>
      finished(fs.createWriteStream(cap, `${D}/new`, options).end("x")),
  };

  function setUp() {
    const entries = { a: "a", link: "-> a", "empty/": "", "sub/deep/b": "b" };
    const T = tree({
      ...Object.fromEntries(
        ["in", "out"].flatMap((D) => Object.entries(entries).map(([k, v]) => [`${D}/${k}`, v])),
      ),
      "in/exit": "-> ../out",
      "in/loop": "-> loop",
    });
    return { home: `${T}/in`, cap: files.within(dir(`${T}/in`)), held: trackDescriptors() };
  }

  const calls = [
    ...Object.entries(operations).flatMap(([name, args]) =>
      [name, `${name}Sync`].map((form) => [
        form,
        async (cap, D, home) => close(await fs[form](cap, ...args(D, home))),
      ]),
    ),
    ...Object.entries(streams).map(([name, run]) => [name, (cap, D) => run(cap, D)]),
    ["watch", (cap, D) => fs.watch(cap, D).close()],
  ];

  test.each(calls)("after %s is refused, fails and is allowed", async (_name, call) => {
    const { home, cap, held } = setUp();
    for (const [D, expected] of [
      [`${home}/exit`, /^ERR_CAP_SCOPE$/],
      [`${home}/exit/missing`, /^ERR_CAP_SCOPE$/],
      [`${home}/loop`, /^ELOOP$/],
      [`${home}/a/below`, /^(ENOTDIR|ENOENT)$/],
      [home, /^ok$/],
    ]) {
      expect(await outcome(() => call(cap, D, home)), D).toMatch(expected);
      await allClosed(held);
    }
  });

  test.each(["exists", "existsSync"])("after %s", async (name) => {
    const { home, cap, held } = setUp();
    expect(await fs[name](cap, `${home}/a`)).toBe(true);
    expect(await fs[name](cap, `${home}/missing`)).toBe(false);
    await outcome(() => fs[name](cap, `${home}/exit/a`));
    await allClosed(held);
  });

  describe.each(["before", "during"])("when aborted %s the call", (when) => {
    function abortable() {
      const controller = new AbortController();
      if (when === "before") controller.abort();
      else queueMicrotask(() => controller.abort());
      return { signal: controller.signal };
    }

    test.each(
      Object.entries({
        readFile: (cap, D, options) => fs.readFile(cap, `${D}/a`, options),
        writeFile: (cap, D, options) => fs.writeFile(cap, `${D}/new`, "x", options),
        appendFile: (cap, D, options) => fs.appendFile(cap, `${D}/a`, "x", options),
        ...streams,
      }),
    )("%s", async (_name, call) => {
      const { home, cap, held } = setUp();
      expect(await outcome(() => call(cap, home, abortable()))).toBe("ABORT_ERR");
      await allClosed(held);
    });

    test("watch", async () => {
      const { home, cap, held } = setUp();
      expect(await lastEvents(fs.watch(cap, home, abortable()))).toEqual(["close"]);
      await allClosed(held);
    });
  });
});

describe.each([
  ["scoped", (T) => files.within(dir(T))],
  ["unscoped", () => files.narrow("fs.read")],
])("a handle opened for reading, %s", (_name, capFor) => {
  test.each([
    ["write", "x"],
    ["writev", [Buffer.from("x")]],
    ["writeFile", "x"],
    ["appendFile", "x"],
    ["createWriteStream", { autoClose: false }],
    ["truncate", 0],
    ["chmod", 0o600],
    ["chown", process.getuid?.(), process.getgid?.()],
    ["utimes", 1, 1],
  ])("cannot %s", async (name, ...args) => {
    const T = tree({ a: "a" });
    const state = () => {
      const { mode, size, mtimeNs, ctimeNs } = nodeFs.statSync(`${T}/a`, { bigint: true });
      return { mode, size, mtimeNs, ctimeNs };
    };
    const before = state();
    const handle = await fs.open(capFor(T), `${T}/a`, "r");
    const act = async () => {
      const result = await handle[name](...args);
      if (name === "createWriteStream") await finished(result.end("x"));
    };
    expect(await outcome(act)).toBe("ERR_CAP_PERMISSION");
    expect(await handle.readFile("utf8")).toBe("a");
    await handle.close();
    expect(state()).toEqual(before);
  });

  test.each([
    ["writeSync", "x"],
    ["writevSync", [Buffer.from("x")]],
    ["writeFileSync", "x"],
    ["truncateSync", 0],
    ["chmodSync", 0o600],
    ["chownSync", process.getuid?.(), process.getgid?.()],
    ["utimesSync", 1, 1],
  ])("cannot %s", async (name, ...args) => {
    const T = tree({ a: "a" });
    const before = nodeFs.statSync(`${T}/a`);
    const handle = fs.openSync(capFor(T), `${T}/a`, "r");
    expect(await outcome(() => handle[name](...args))).toBe("ERR_CAP_PERMISSION");
    handle.closeSync();
    expect(nodeFs.statSync(`${T}/a`)).toEqual(before);
  });
});

describe("under a scope, no raw descriptor", () => {
  function setUp() {
    const T = tree({ "in/a": "a", secret: "secret" });
    return { T, path: `${T}/in/a`, cap: files.within(dir(`${T}/in`)) };
  }
  /** Whether the value, or a property of it, is a descriptor for the file or Node's handle. */
  function reveals(value, path) {
    const { ino } = nodeFs.statSync(path);
    const isRaw = (candidate) => {
      try {
        return nodeFs.fstatSync(candidate?.fd ?? candidate).ino === ino;
      } catch {
        return false;
      }
    };
    return isRaw(value) || Reflect.ownKeys(Object(value)).some((key) => isRaw(value[key]));
  }

  test("comes out of a handle, as it does of Node's", async () => {
    const { path, cap } = setUp();
    const handles = [await nodeFs.promises.open(path), await fs.open(cap, path)];
    handles.push(fs.openSync(cap, path));
    expect(handles.map((handle) => reveals(handle, path))).toEqual([true, false, false]);
    for (const handle of handles) await close(handle);
  });

  test.each(["createReadStream", "createWriteStream"])("comes out of %s", async (name) => {
    const { path, cap } = setUp();
    const handle = await fs.open(cap, path, "r+");
    for (const make of [() => fs[name](cap, path), () => handle[name]()]) {
      const stream = make();
      const leaks = [];
      stream.on("open", (given) => leaks.push(reveals(given, path)));
      await (stream.writable
        ? new Promise((resolve) => stream.write("x", resolve))
        : once(stream, "readable"));
      expect([...leaks, reveals(stream, path)]).not.toContain(true);
      await closed(stream.destroy());
    }
  });

  test("goes in as a path or as the fd option", async () => {
    const { T, path, cap } = setUp();
    const handle = await nodeFs.promises.open(`${T}/secret`, "r+");
    onTestFinished(() => handle.close());
    for (const fd of [handle.fd, handle]) {
      for (const act of [
        () => fs.readFile(cap, fd),
        () => fs.readFileSync(cap, fd),
        () => fs.writeFile(cap, fd, "x"),
        () => fs.appendFileSync(cap, fd, "x"),
        () => text(fs.createReadStream(cap, path, { fd })),
        () => finished(fs.createWriteStream(cap, path, { fd }).end("x")),
      ])
        expect(await outcome(act), String(act)).toMatch(/^ERR_CAP_(SCOPE|ARGUMENT)$/);
      // Since Node 24, `truncate` takes no descriptor at all.
      const isTaken = Number.parseInt(process.versions.node) < 24;
      expect(await outcome(() => fs.truncateSync(cap, fd))).toBe(
        isTaken ? "ERR_CAP_SCOPE" : "ERR_INVALID_ARG_TYPE",
      );
    }
    expect(content(`${T}/secret`)).toBe("secret");
  });

  test("reaches the fs option", async () => {
    const { path, cap } = setUp();
    const options = { fs: { ...nodeFs } };
    for (const act of [
      () => text(fs.createReadStream(cap, path, options)),
      () => finished(fs.createWriteStream(cap, path, options).end("x")),
    ])
      expect(await outcome(act)).toMatch(/^ERR_CAP_(SCOPE|ARGUMENT)$/);
    expect(content(path)).toBe("a");
  });

  test.each(["createReadStream", "createWriteStream"])(
    "is opened by a refused %s, which says so by its error event",
    async (name) => {
      const { T, cap } = setUp();
      expect(await lastEvents(fs[name](cap, `${T}/secret`))).toEqual(["ERR_CAP_SCOPE", "close"]);
      expect(content(`${T}/secret`)).toBe("secret");
    },
  );
});
