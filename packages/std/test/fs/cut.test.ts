// Vitest fails a run in which anything is uncaught, so each test here also checks that nothing is.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import nodeFs from "node:fs";
import { createServer as createHttpServer, get } from "node:http";
import { connect, createServer } from "node:net";
import { createInterface } from "node:readline";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { finished, pipeline } from "node:stream/promises";
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import { describe, expect, onTestFinished, test } from "vitest";
import { dir, fs } from "../../src/index.js";
import { quiet } from "./quiet.js";
import { trackDescriptors, tree } from "./tree.js";

const REVOKED = { code: "ERR_CAP_REVOKED" };
const closed = (emitter) => new Promise((resolve) => emitter.once("close", resolve));

function setUp() {
  const T = tree({ big: "" });
  nodeFs.truncateSync(`${T}/big`, 64 << 20);
  const { cap, revoke } = revocable(testRoot().grant("fs").within(dir(T)));
  return { T, cap, revoke: () => revoke(), read: () => fs.createReadStream(cap, `${T}/big`) };
}

async function listening(server) {
  onTestFinished(() => void server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { host: "127.0.0.1", port: server.address().port, agent: false };
}

describe("a file that is piped to a response", () => {
  async function download() {
    const { revoke, read } = setUp();
    const served = {};
    const server = createHttpServer((_request, response) => {
      served.response = (served.file = read()).pipe(response);
    });
    const [response] = await once(get(await listening(server)), "response");
    return { revoke, response, ...served, client: response };
  }

  test("closes quietly if the client has left", async () => {
    const { revoke, client, response, file } = await download();
    client.destroy();
    await closed(response);
    revoke();
    await closed(file);
    expect(file.errored).toMatchObject(REVOKED);
  });

  test("fails the download of a client that is still there", async () => {
    const { revoke, client } = await download();
    revoke();
    await expect(finished(client.resume())).rejects.toMatchObject({ code: "ECONNRESET" });
    expect(client.complete).toBe(false);
  });
});

test.each([
  ["a bare socket", (serve) => createServer(serve), ""],
  ["HTTP/1.0", (serve) => createHttpServer((_, to) => serve(to)), "GET / HTTP/1.0\r\n\r\n"],
])("%s is reset, since a close would mean that all was sent", async (_name, make, request) => {
  const { T, cap, revoke } = setUp();
  const file = fs.createReadStream(cap, `${T}/big`, { highWaterMark: 16 });
  const serve = (destination) => {
    file.pipe(destination);
    file.once("data", () => file.pause());
  };
  const client = connect(await listening(make(serve)));
  client.write(request);
  await once(client, "data");
  revoke();
  await expect(finished(client)).rejects.toMatchObject({ code: "ECONNRESET" });
});

test.each(
  Object.entries({
    pipeline: (stream) => pipeline(stream, new PassThrough().resume()),
    finished: (stream) => finished(stream.resume()),
    "for await": (stream) => stream.toArray(),
    "a pipe's destination": (stream) => text(stream.pipe(new PassThrough())),
    "a web stream": (stream) => text(Readable.toWeb(stream)),
    readline: (input) => createInterface({ input })[Symbol.asyncIterator]().next(),
  }),
)("%s gets the error, also if it comes late", async (name, consume) => {
  const { revoke, read } = setUp();
  const [early, late] = [read(), read()];
  const consumed = consume(early);
  early.once("ready", () => setImmediate(revoke));
  await expect(consumed).rejects.toMatchObject(REVOKED);
  await quiet();
  // These two of Node's never look at the error of a stream that has closed already.
  if (name === "readline" || name === "a web stream") return;
  await expect(consume(late)).rejects.toMatchObject(REVOKED);
});

test("destinations are left to a listener, and to whoever said end: false", async () => {
  const { revoke, read } = setUp();
  const heard = read().on("error", () => undefined);
  const kept = [heard.pipe(new PassThrough()), read().pipe(new PassThrough(), { end: false })];
  await quiet();
  revoke();
  await quiet();
  expect(kept.map((each) => each.writable)).toEqual([true, true]);
});

test("what passes the error on to nobody does not throw it", async () => {
  const { T, cap, revoke, read } = setUp();
  const written = new PassThrough().pipe(fs.createWriteStream(cap, `${T}/out`));
  const input = read();
  createInterface({ input }).pause();
  await quiet();
  revoke();
  await quiet();
  expect([input.errored, written.errored]).toMatchObject([REVOKED, REVOKED]);
  expect(input.read()).toBeNull();
});

test("a stream that was whole before the end gets no error", async () => {
  const { T, cap, revoke } = setUp();
  const stream = fs.createWriteStream(cap, `${T}/out`, { autoClose: false });
  await once(stream.end("all"), "finish");
  revoke();
  await closed(stream);
  expect(stream.errored).toBeNull();
});

test("a source that stays silent does not keep a closing handle open", async () => {
  const { T, cap, revoke } = setUp();
  const opened = trackDescriptors();
  const handle = await fs.open(cap, `${T}/out`, "w");
  const [writing, closing] = [handle.writeFile(new PassThrough()), handle.close()];
  await quiet();
  revoke();
  await expect(writing).rejects.toMatchObject(REVOKED);
  await closing;
  expect(opened()).toEqual([]);
});

test("a source that stays silent does not keep writeFile's file open", async () => {
  const { T, cap, revoke } = setUp();
  const opened = trackDescriptors();
  const writing = fs.writeFile(cap, `${T}/out`, new PassThrough());
  await quiet();
  revoke();
  await expect(writing).rejects.toMatchObject(REVOKED);
  await quiet();
  expect(opened()).toEqual([]);
});

test.skipIf(process.platform === "win32")("a silent FIFO does not hold up the error", async () => {
  const { T, cap, revoke } = setUp();
  execFileSync("mkfifo", [`${T}/fifo`]);
  const writer = nodeFs.openSync(`${T}/fifo`, "r+");
  onTestFinished(() => nodeFs.closeSync(writer));
  const stream = fs.createReadStream(cap, `${T}/fifo`);
  nodeFs.writeSync(writer, "a");
  await once(stream, "data");
  setImmediate(revoke);
  await expect(finished(stream)).rejects.toMatchObject(REVOKED);
});
