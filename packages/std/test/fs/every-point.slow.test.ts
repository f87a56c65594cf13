// Ends the capability at each point of a resource's life in turn: before each callback that Node
// runs (promise, tick or I/O) and after each event. The seed picks what else varies.
import { createHook } from "node:async_hooks";
import nodeFs from "node:fs";
import { promisify } from "node:util";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { confinedFs, dir, fs } from "../../src/index.js";
import { quiet } from "./quiet.js";
import { trackDescriptors, tree } from "./tree.js";

const SEED = Number(process.env.CAPWARD_SEED ?? 1);
const CONTENT = "one\ntwo\n";
const small = { highWaterMark: 4 };
const closed = (emitter) => new Promise((resolve) => emitter.once("close", resolve));

async function reading(life, stream) {
  let received = "";
  life.follow(stream).on("data", (chunk) => (life.moved("data"), (received += chunk)));
  stream.on("end", () => received === CONTENT || life.faults.push("a part looked whole"));
  await closed(stream);
  if (received !== CONTENT) throw stream.errored;
}

async function writing(life, stream, close = () => Promise.resolve()) {
  const done = closed(life.follow(stream));
  stream.on("finish", () => life.written() === "ab" || life.faults.push("a part looked whole"));
  await new Promise((resolve) => stream.write(life.offer("a"), resolve));
  stream.end(life.offer("b"));
  await Promise.all([done, close()]);
  if (life.written() !== "ab") throw stream.errored;
}

async function watching(life, watcher, close) {
  life.follow(watcher).on("change", () => life.moved("change"));
  const changed = new Promise((resolve) => watcher.once("change", resolve));
  const timer = setInterval(() => nodeFs.appendFileSync(life.input, "x"), 1);
  await Promise.race([changed, life.ended]);
  clearInterval(timer);
  if (!life.isEnded()) close();
}

const LIVES = {
  handle: async (life, cap) => {
    const handle = life.follow(await fs.open(cap, life.output, "w+"));
    await life.call(() => handle.write(life.offer("a")));
    await life.call(() => handle.read(Buffer.alloc(1), 0, 1, 0));
    await life.call(() => handle.readFile());
    await Promise.all([handle.writeFile(life.chunks()), handle.close()]);
  },
  "sync handle": async (life, cap) => {
    const handle = fs.openSync(cap, life.output, "w+");
    await life.call(() => handle.writeSync(life.offer("a")));
    await life.call(() => handle.readSync(Buffer.alloc(1), 0, 1, 0));
    handle.closeSync();
  },
  descriptor: async (life, cap) => {
    const { open, write, read, close } = confinedFs(cap);
    const fd = await promisify(open)(life.output, "w+");
    await life.call(() => promisify(write)(fd, life.offer("a")));
    await life.call(() => promisify(read)(fd, Buffer.alloc(1), 0, 1, 0));
    await promisify(close)(fd);
  },
  "read stream": (life, cap) => reading(life, fs.createReadStream(cap, life.input, small)),
  "write stream": (life, cap) => writing(life, fs.createWriteStream(cap, life.output)),
  "destroyed stream": (life, cap) =>
    closed(life.follow(fs.createReadStream(cap, life.input)).destroy()),
  "piped streams": async (life, cap) => {
    const from = life.follow(fs.createReadStream(cap, life.input, small));
    const to = from.pipe(life.follow(fs.createWriteStream(cap, life.output)));
    from.on("data", () => life.moved("data"));
    await Promise.all([closed(from), closed(to)]);
    if (life.written() !== CONTENT) throw to.errored;
  },
  "handle's read stream": async (life, cap) =>
    reading(life, (await fs.open(cap, life.input)).createReadStream(small)),
  "handle's write stream": async (life, cap) => {
    const handle = await fs.open(cap, life.output, "w");
    await writing(life, handle.createWriteStream({ flush: true }), () => handle.close());
  },
  "handle's lines": async (life, cap) => {
    const handle = await fs.open(cap, life.input);
    const lines = [];
    for await (const line of handle.readLines(small)) lines.push(line);
    if (lines.length !== 2) life.faults.push("a part looked whole");
  },
  "handle's web stream": async (life, cap) => {
    const handle = await fs.open(cap, life.input);
    const reader = handle.readableWebStream().getReader();
    const { value } = await life.call(() => reader.read());
    if (value?.length !== CONTENT.length) life.faults.push("a part looked whole");
    await Promise.all([reader.read(), handle.close()]);
  },
  Dir: async (life, cap) => {
    const directory = await fs.opendir(cap, life.top);
    while (await life.call(() => directory.read()));
    await directory.close();
  },
  watcher: (life, cap) => {
    const watcher = fs.watch(cap, life.top);
    return watching(life, watcher, () => watcher.close());
  },
  watchFile: async (life, cap) => {
    const { watchFile, unwatchFile } = confinedFs(cap);
    const watcher = watchFile(life.input, { interval: 1 }, () => undefined);
    // It polls on a timer, so its `stop` is the sign that nothing is left.
    const stopped = new Promise((resolve) => watcher.once("stop", resolve));
    await Promise.all([watching(life, watcher, () => unwatchFile(life.input)), stopped]);
  },
};

/** Lives one life, and gives what went wrong. `isReached` is false if it was over before `point`. */
async function live(top, run, point, [isScoped, expires, listens]) {
  const [input, output] = [`${top}/in`, `${top}/out`];
  nodeFs.writeFileSync(input, CONTENT);
  nodeFs.writeFileSync(output, "");
  const files = testRoot().grant("fs");
  const revoker = revocable(isScoped ? files.within(dir(top)) : files);
  let [now, passed, isEnded, announce] = [0, 0, false, undefined];
  const timed = expiring(revoker.cap, { ms: 1e6, clock: () => now });
  const code = expires ? "ERR_CAP_EXPIRED" : "ERR_CAP_REVOKED";
  const faults = [];
  const failed = (error) => error?.code === code || faults.push(`failed with ${error}`);
  const pass = () => {
    if (passed++ !== point) return;
    isEnded = true;
    if (expires) now = 1e6;
    else revoker.revoke();
    timed.remaining();
    announce();
  };
  const life = {
    top,
    input,
    output,
    faults,
    ended: new Promise((resolve) => (announce = resolve)),
    isEnded: () => isEnded,
    written: () => nodeFs.readFileSync(output, "utf8"),
    offer: (text) => (isEnded ? "!" : text),
    *chunks() {
      for (const text of "bc") yield life.offer(text);
    },
    moved: (what) => isEnded && faults.push(`${what} after the end`),
    async call(act) {
      const wasEnded = isEnded;
      const result = await act();
      if (wasEnded) faults.push("a call succeeded after the end");
      return result;
    },
    follow(emitter) {
      const { emit } = emitter;
      // The end comes after an event's listeners: what is being delivered cannot be called back.
      emitter.emit = (...args) => [emit.apply(emitter, args), pass()][0];
      return listens ? emitter.on("error", failed) : emitter;
    },
  };

  const opened = trackDescriptors();
  const uncaught = (error) => faults.push(`uncaught ${error}`);
  process.on("uncaughtExceptionMonitor", uncaught).on("unhandledRejection", uncaught);
  // Node breaks if a timer is cleared from its own `before` hook, so a timer's point is after it.
  const timers = new Set();
  const hook = createHook({
    init: (id, type) => type === "Timeout" && timers.add(id),
    before: (id) => timers.has(id) || pass(),
    after: (id) => timers.has(id) && pass(),
  }).enable();
  pass();
  await (async () => run(life, timed.cap))().catch(failed);
  hook.disable();
  await quiet();
  process.off("uncaughtExceptionMonitor", uncaught).off("unhandledRejection", uncaught);
  if (opened().length > 0) faults.push("a descriptor leaked");
  if (process.getActiveResourcesInfo().includes("FSEventWrap")) faults.push("a watcher leaked");
  if (life.written().includes("!")) faults.push("written after the end");
  return { faults, isReached: isEnded };
}

// The first watcher opens a descriptor that Node keeps for good.
beforeAll(() => nodeFs.watch(import.meta.filename).close());

test.each(Object.entries(LIVES))("%s", async (_name, run) => {
  const top = tree();
  const choices = fc.sample(fc.tuple(fc.boolean(), fc.boolean()), { seed: SEED, numRuns: 64 });
  for (const listens of [false, true]) {
    let point = 0;
    // A scoped life is the longer one, so only that says when every point has been tried.
    for (let isOver = false; !isOver; point++) {
      const [isScoped, expires] = choices[(point + (listens ? 32 : 0)) % 64];
      const { faults, isReached } = await live(top, run, point, [isScoped, expires, listens]);
      const where = { point, isScoped, expires, listens };
      expect({ ...where, faults }).toEqual({ ...where, faults: [] });
      isOver = isScoped && !isReached;
    }
    expect(point).toBeGreaterThan(3);
  }
});
