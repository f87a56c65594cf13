import * as nodeFs from "node:fs";
import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import { describe, expect, test } from "vitest";
import { confinedFs, dir } from "../../src/index.js";
import { tree } from "./tree.js";

const files = testRoot().grant("fs");
const outcome = (act) => {
  try {
    return Promise.resolve(act()).then(
      (value) => ({ value }),
      ({ name, code }) => ({ rejects: [name, code] }),
    );
  } catch ({ name, code }) {
    return { throws: [name, code] };
  }
};

/** What `act` gives and leaves in the file: on Node's handle, and on one of ours. */
function twins() {
  const T = tree();
  const ours = confinedFs(revocable(files.within(dir(T))).cap);
  return async (act) => {
    const results = [];
    for (const { promises } of [nodeFs, ours]) {
      nodeFs.writeFileSync(`${T}/a`, "0123\n56789");
      const handle = await promises.open(`${T}/a`, "r+");
      const result = await outcome(() => act(handle, promises));
      await handle.close();
      nodeFs.chmodSync(`${T}/a`, 0o644);
      results.push({ result, content: nodeFs.readFileSync(`${T}/a`, "latin1") });
    }
    return results;
  };
}

const bytes = () => Buffer.from("abcdef");
const odd = [undefined, null, 0, 3, -1, "1"];
const range = [undefined, null, 0, 3, 99];
const product = (first, ...rest) =>
  first ? first.flatMap((one) => product(...rest).map((others) => [one, ...others])) : [[]];
/** A function among these stands for the fresh value that it makes. */
const data = [bytes, "é", "", 7, null, () => ["a", bytes()], () => [7], () => Readable.from("ab")];
const options = [undefined, null, "hex", "nope", 7, { signal: 7 }, { signal: AbortSignal.abort() }];
const vectors = [() => [bytes(), bytes()], [], ["x"], bytes, undefined];
const ARGUMENTS = {
  read: [
    ...product([bytes], odd, range, [undefined, null, 2, 2n, 1.5]),
    ...product(
      [bytes, () => new Uint16Array(2), Buffer.alloc(0)],
      [{}, { offset: 1 }, { length: 2 }],
    ),
    ...product([
      undefined,
      null,
      {},
      "x",
      7,
      () => ({ buffer: bytes(), position: 4 }),
      { buffer: 7 },
    ]),
    [],
  ],
  write: [
    ...product([bytes], [...odd, { offset: 1, position: 2 }], range, [undefined, 2, "x"]),
    ...product(["6162", "", 7, null, {}], [undefined, null, 2], [undefined, "hex", "nope"]),
  ],
  readv: product(vectors, odd),
  writev: product(vectors, odd),
  readFile: product(options),
  writeFile: product(data, options),
  appendFile: product(data, [undefined, "latin1", { flush: true }, { flush: 7 }]),
  truncate: product([...odd, 1.5]),
  chmod: product([0o600, "600", "rw", -1, undefined]),
  chown: product([-1, "x", undefined], [-1, -2]),
  utimes: product([1, "1", new Date(5), NaN, undefined], [1, {}]),
  sync: [[], [7]],
  datasync: [[]],
};

test.each(Object.entries(ARGUMENTS))("%s takes and refuses what Node's does", async (name, all) => {
  const both = twins();
  for (const args of all) {
    const fresh = () => args.map((arg) => (typeof arg === "function" ? arg() : arg));
    const [node, ours] = await both((handle) => handle[name](...fresh()));
    expect({ args, ...ours }).toEqual({ args, ...node });
  }
});

describe("as on Node's handle", () => {
  const big = Buffer.alloc(4 << 20);
  const closed = (stream) => new Promise((resolve) => stream.once("close", resolve));
  test.each(
    Object.entries({
      "stat, with bigint": async (handle) => (await handle.stat({ bigint: true })).size,
      "close waits for a write stream": (handle) => {
        handle.createWriteStream().end("written");
        return handle.close();
      },
      "close finishes a write stream": (handle) => {
        handle.createWriteStream({ autoClose: false }).write("written");
        return handle.close();
      },
      "close waits for two streams": (handle) => {
        handle.createWriteStream({ start: 0 }).end("a");
        handle.createWriteStream({ start: 5, flush: true }).end("b");
        return handle.close();
      },
      "close waits for writeFile": async (handle) => {
        await Promise.all([handle.writeFile(Readable.from(["a", "b"])), handle.close()]);
      },
      "close stops a read stream": (handle) =>
        Promise.all([outcome(() => text(handle.createReadStream())), handle.close()]),
      "close is emitted once, at once": async (handle) => {
        const events = [];
        handle.on("close", () => events.push("close"));
        const closing = handle.close();
        events.push("called");
        await Promise.all([closing, handle.close()]);
        return events;
      },
      "a stream closes its handle": async (handle) => {
        await Promise.all([closed(handle), closed(handle.createReadStream().resume())]);
        return handle.stat();
      },
      "a stream without autoClose does not": async (handle) => [
        await text(handle.createReadStream({ autoClose: false, end: 2 })),
        await handle.readFile("utf8"),
      ],
      "a closed handle refuses": async (handle) => {
        await handle.close();
        const names = ["read", "stat", "readFile", "createReadStream", "readableWebStream"];
        return Promise.all(names.map(async (name) => outcome(() => handle[name]())));
      },
      readLines: async (handle) => {
        const lines = [];
        for await (const line of handle.readLines()) lines.push(line);
        return lines;
      },
      readableWebStream: (handle) => buffer(handle.readableWebStream({ type: "bytes" })),
      "readableWebStream, into the reader's buffer": async (handle) => {
        const reader = handle.readableWebStream({ type: "bytes" }).getReader({ mode: "byob" });
        const { value } = await reader.read(new Uint8Array(3));
        await reader.cancel();
        return [value, await handle.readFile("utf8")];
      },
      "writeFile stops when it is aborted": async (handle, promises) => {
        const controller = new AbortController();
        process.nextTick(() => controller.abort());
        const result = await outcome(() => promises.writeFile(handle, big, controller));
        const { size } = await handle.stat();
        await handle.truncate();
        return [result, size < big.length];
      },
    }),
  )("%s", async (_name, act) => {
    const [node, ours] = await twins()(act);
    expect(ours).toEqual(node);
  });
});

test("close does not wait for a stream that has finished, though Node's does", async () => {
  const T = tree();
  const handle = await confinedFs(files).promises.open(`${T}/a`, "w");
  await new Promise((resolve) => handle.createWriteStream({ autoClose: false }).end("a", resolve));
  await handle.close();
  expect(handle.fd).toBe(-1);
});
