import { once } from "node:events";
import { connect } from "node:net";
import { allows, authorize, lend, refusalIn, revocable } from "capward";
import { testRoot } from "capward/testing";
import express from "express";
import { expect, onTestFinished, test, vi } from "vitest";

const db = testRoot().grant("db");

// As in docs/guide/recipes/web-services.md.
function forOneRequest(req, res, next) {
  const { cap, revoke } = revocable(db);
  const end = () => {
    req.socket.off("close", end);
    revoke("the request is over");
  };
  res.once("close", end);
  req.socket.once("close", end);
  if (res.closed || req.socket.destroyed) end();
  res.locals.cap = cap;
  next();
}

async function serve(...handlers) {
  const server = express().use(handlers).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  return server.address().port;
}

const later = () => new Promise((resolve) => setImmediate(resolve));
const eventually = (check) => vi.waitFor(check, 30_000);
const GET = "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n";

test("it outlasts the body and an await, and ends with the response", async () => {
  const caps = [];
  const port = await serve(forOneRequest, express.json(), async (_req, res) => {
    await later();
    caps.push(res.locals.cap);
    res.json(caps.map((cap) => allows(cap, "db")));
  });
  const post = { method: "POST", body: "{}", headers: { "content-type": "application/json" } };
  const ask = async () => (await fetch(`http://127.0.0.1:${port}`, post)).json();
  expect(await ask()).toEqual([true]);
  await eventually(() => expect(() => authorize(caps[0], "db")).toThrow("the request is over"));
  expect(await ask()).toEqual([false, true]);
});

test("it ends when the client leaves, also for a request that waits behind another", async () => {
  const caps = [];
  const port = await serve(forOneRequest, (_req, res) => void caps.push(res.locals.cap));
  const client = connect(port, "127.0.0.1");
  client.write(GET + GET);
  const live = () => caps.map((cap) => allows(cap, "db"));
  await eventually(() => expect(live()).toEqual([true, true]));
  client.destroy();
  await eventually(() => expect(live()).toEqual([false, false]));
});

test("it has ended if the client left during earlier middleware", async () => {
  const seen = [];
  const slow = (_req, res, next) => {
    res.once("close", () => setImmediate(() => next()));
    client.destroy();
  };
  const port = await serve(slow, forOneRequest, (_req, res) => {
    seen.push(allows(res.locals.cap, "db"));
  });
  const client = connect(port, "127.0.0.1");
  client.write(GET);
  await eventually(() => expect(seen).toEqual([false]));
});

test.each([
  ["lend's callback returned no promise", (next) => void next()],
  ["the promise of lend's callback has settled", async (next) => void next()],
])("lend around next() ends early, and says that %s", async (why, proceed) => {
  const port = await serve(
    (_req, res, next) => lend(db, (cap) => ((res.locals.cap = cap), proceed(next))),
    async (_req, res) => {
      await later();
      authorize(res.locals.cap, "db");
      res.end();
    },
    (error, _req, res, _next) => res.status(403).end(refusalIn(error).message),
  );
  const text = await (await fetch(`http://127.0.0.1:${port}`)).text();
  expect(text).toContain(why);
  expect(text).toContain("use revocable");
});
