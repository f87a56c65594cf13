import { once } from "node:events";
import { Agent, createServer } from "node:http";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { authorize, CapError, hosts, refusalIn } from "capward";
import { testRoot } from "capward/testing";
import { expect, onTestFinished, test } from "vitest";

// The clients are development dependencies of std.
const { resolve } = createRequire(new URL("../../std/package.json", import.meta.url));
const load = async (name) => (await import(pathToFileURL(resolve(name)).href)).default;

const cap = testRoot().grant("net.connect").within(hosts("localhost:1"));
const refuse = () => authorize(cap, "net.connect", "asked:80");

const agent = new Agent();
agent.createConnection = (_options, done) => {
  try {
    refuse();
  } catch (error) {
    done(error);
  }
};

test.each([
  [
    "axios",
    "asked:80",
    async (url) => (await load("axios"))(url, { httpAgent: agent, proxy: false }),
  ],
  ["got", "asked:80", async (url) => (await load("got"))(url, { agent: { http: agent } })],
  ["node-fetch", undefined, async (url) => (await load("node-fetch"))(url, { agent })],
  ["fetch", "asked:80", (url) => fetch(url, { dispatcher: { dispatch: refuse } })],
])("a refusal that %s wrapped is found", async (_, target, get) => {
  const server = createServer((_req, res) => res.end()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");

  const error = await get(`http://127.0.0.1:${server.address().port}/?key=secret`).catch((e) => e);
  expect(error).not.toBeInstanceOf(CapError);
  const refusal = refusalIn(error);
  expect(refusal).toBeInstanceOf(CapError);
  expect({ ...refusal }).toEqual({ code: "ERR_CAP_SCOPE", permission: "net.connect", target });
  expect(refusal.message).toMatch(/^net\.connect on "asked:80" is refused: /);
});
