// What stays open: streams and watchers. Each is used and closed, and has a single form.
import { once } from "node:events";
import { renameSync, utimesSync } from "node:fs";
import { text } from "node:stream/consumers";
import { confinedFs, fs } from "@capward/std";

const recursive = true;

/** Settles once the stream has let go of its file. */
function finished(stream, value) {
  return new Promise((resolve, reject) => {
    stream.on("error", () => {});
    stream.on("close", () => (stream.errored ? reject(stream.errored) : resolve(value)));
  });
}
const read = (stream) => finished(stream, stream.toArray().then(String, String));
const write = (stream) => finished(stream.end("x"));

const reading =
  (name) =>
  (_call, { cap, at, signal }) =>
    read(fs.createReadStream(cap, at(name), { signal }));
const writing =
  (name, options) =>
  (_call, { cap, at, signal }) =>
    write(fs.createWriteStream(cap, at(name), { ...options, signal }));

const onHandle = (use) => async (call, given) => {
  const handle = await call("open", "a", "r+");
  try {
    return await use(handle, given);
  } finally {
    await handle.close();
  }
};

async function lines(handle) {
  const all = [];
  for await (const line of handle.readLines()) all.push(line);
  return all;
}

// Neither of these changes needs a descriptor.
const touch = (path) => utimesSync(path, new Date(), new Date());
const age = (path) => utimesSync(path, 1, 1);

/** The names that are heard up to `last`. Events keep their order, so none before it is missed. */
async function heard(events, last, onEach) {
  const names = new Set();
  for await (const { eventType, filename } of events) {
    names.add(filename);
    if (eventType === "change" && filename === last)
      return [...names].sort((a, b) => a.localeCompare(b));
    onEach?.(filename);
  }
  return "the watcher ended without a word";
}

const watching =
  (name, changed, last, options) =>
  (_call, { cap, at, signal }) => {
    const names = heard(fs.watch(cap, at(name), { ...options, signal }), last);
    for (const each of ["k/.env", "away/s", changed]) touch(at(each));
    return names;
  };

export const LASTING = {
  createReadStream: reading("link/b"),
  createWriteStream: writing("link/new"),
  "appending stream": writing("a", { flags: "a", flush: true }),
  "stream of confinedFs": (_call, { cap, at }) => read(confinedFs(cap).createReadStream(at("a"))),
  "handle's read stream": onHandle((handle) => read(handle.createReadStream())),
  "handle's write stream": onHandle((handle) => write(handle.createWriteStream())),
  "handle's web stream": onHandle((handle) => text(handle.readableWebStream())),
  "handle's lines": onHandle(lines),

  "watch of a file": watching("a", "a", "a"),
  "watch of a directory": watching("link", "d/b", "b"),
  "recursive watch": watching(".", "d/e/c", "d/e/c", { recursive }),
  "watch of a directory that moves": (_call, { cap, at, signal }) => {
    const watcher = fs.watch(cap, at("."), { recursive, signal });
    const names = heard(watcher, "new/e/c", (name) => name === "new/e/c" && touch(at(name)));
    renameSync(at("d"), at("new"));
    return names;
  },
  "watch of promises": (_call, { cap, at, signal }) => {
    // It starts at some time after it is first read.
    const timer = setInterval(touch, 1, at("d/e/c"));
    const events = confinedFs(cap).promises.watch(at("."), { recursive, signal });
    return heard(events, "d/e/c").finally(() => clearInterval(timer));
  },
  watchFile: async (_call, { cap, at, signal }) => {
    const watcher = confinedFs(cap).watchFile(at("link/b"), { interval: 1 }, () => {});
    age(at("d/b"));
    const [now, before] = await once(watcher, "change", { signal }).finally(() => watcher.stop());
    return [now.mtimeMs, now.size, before.size];
  },

  "refused read stream": reading("away/s"),
  "refused write stream": writing("k/.env"),
  "refused watch": watching("away", "away/s", "s", { recursive }),
  "refused watchFile": (_call, { cap, at }) =>
    confinedFs(cap)
      .watchFile(at("away/s"), () => {})
      .stop(),
};
