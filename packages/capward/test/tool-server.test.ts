import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test, vi } from "vitest";

vi.setConfig({ testTimeout: 20_000 });

const MAIN = fileURLToPath(new URL("../examples/dist/tool-server/main.js", import.meta.url));
const top = mkdtempSync(`${tmpdir()}/capward-`);
const cleanUps = [() => rmSync(top, { recursive: true })];
let allowed, forbidden, tools, hasty;

async function site(listener) {
  const server = createServer(listener);
  const seen = { server, connections: 0, host: "" };
  server.on("connection", () => seen.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanUps.push(() => server.close().closeAllConnections());
  return Object.assign(seen, { host: `127.0.0.1:${server.address().port}` });
}

async function start(...args) {
  const child = spawn(process.execPath, [MAIN, "--port", "0", ...args], {
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, TOOL_SECRET: "hidden" },
  });
  cleanUps.push(() => child.kill());
  const log = [];
  const lines = createInterface(child.stdout).on("line", (line) => log.push(JSON.parse(line)));
  await once(lines, "line");
  const call = async (tool, input, init = {}) => {
    const response = await fetch(`${log[0].listening}/${tool}`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(input),
      ...init,
    });
    return [response.status, await response.json()];
  };
  return { call, log };
}

const refused = (status, code) => [status, { code, error: expect.any(String) }];

beforeAll(async () => {
  mkdirSync(`${top}/notes`);
  writeFileSync(`${top}/notes/todo.txt`, "water the plants");
  writeFileSync(`${top}/notes/large.txt`, Buffer.alloc(2 ** 20 + 1));
  writeFileSync(`${top}/notes/.env`, "hidden");
  writeFileSync(`${top}/secret.txt`, "hidden");
  symlinkSync("../secret.txt", `${top}/notes/link`);
  forbidden = await site((_request, response) => response.end("hidden"));
  allowed = await site(({ url }, response) => {
    if (url === "/away") response.writeHead(302, { location: `http://${forbidden.host}/` });
    if (url !== "/never") response.end("hello");
  });
  const host = ["--host", allowed.host];
  [tools, hasty] = await Promise.all([
    start(
      "--dir",
      `${top}/notes`,
      ...host,
      "--program",
      "echo",
      "--program",
      "printenv",
      "--ms",
      "600000",
    ),
    start(...host, "--program", "sleep", "--ms", "200"),
  ]);
}, 20_000);

afterAll(() => cleanUps.forEach((cleanUp) => cleanUp()));

test("read-file reads inside its directory", async () => {
  expect(await tools.call("read-file", { path: "todo.txt" })).toEqual([
    200,
    { text: "water the plants" },
  ]);
  expect(await tools.call("read-file", { path: "missing" })).toEqual(refused(422, "ENOENT"));
});

test.each(["../secret.txt", `${top}/secret.txt`, "link", ".env"])(
  "read-file refuses %s",
  async (path) => {
    expect(await tools.call("read-file", { path })).toEqual(refused(403, "ERR_CAP_SCOPE"));
  },
);

test("fetch reaches its host and no other, even by a redirect", async () => {
  const get = (url) => tools.call("fetch", { url });
  expect(await get(`http://${allowed.host}/`)).toEqual([200, { status: 200, text: "hello" }]);
  expect(await get(`http://${forbidden.host}/`)).toEqual(refused(403, "ERR_CAP_SCOPE"));
  expect(await get(`http://${allowed.host}/away`)).toEqual(refused(403, "ERR_CAP_SCOPE"));
  expect(forbidden.connections).toBe(0);
});

test("run starts only its programs, with no shell and none of the server's variables", async () => {
  expect(await tools.call("run", { program: "echo", args: ["$HOME; true"] })).toEqual([
    200,
    { stdout: "$HOME; true\n", stderr: "" },
  ]);
  expect(await tools.call("run", { program: "printenv" })).toEqual([
    200,
    { stdout: "", stderr: "" },
  ]);
  expect(await tools.call("run", { program: "true" })).toEqual(refused(403, "ERR_CAP_SCOPE"));
});

test("a tool that outlasts its capability is stopped", async () => {
  const expired = refused(504, "ERR_CAP_EXPIRED");
  expect(await hasty.call("run", { program: "sleep", args: ["60"] })).toEqual(expired);
  expect(await hasty.call("fetch", { url: `http://${allowed.host}/never` })).toEqual(expired);
});

test("a client that leaves takes its request's connection with it", async () => {
  const leaving = new AbortController();
  const asked = once(allowed.server, "request");
  const call = tools.call(
    "fetch",
    { url: `http://${allowed.host}/never` },
    { signal: leaving.signal },
  );
  const [, upstream] = await asked;
  leaving.abort();
  await Promise.all([once(upstream, "close"), expect(call).rejects.toThrow(/abort/)]);
});

test("each decision is logged under its own request", async () => {
  const { call, log } = await start("--dir", `${top}/notes`);
  await call("read-file", { path: "todo.txt" });
  await call("read-file", { path: ".env" });
  await expect
    .poll(() => log.slice(1), { timeout: 10_000 })
    .toMatchObject([
      {
        request: 1,
        permission: "fs.read",
        target: expect.stringMatching(/todo.txt$/),
        allowed: true,
      },
      { request: 2, permission: "fs.read", allowed: false, code: "ERR_CAP_SCOPE" },
    ]);
});

test.each([
  [400, /JSON object/, "run", {}, { body: "{" }],
  [400, /path must be a string/, "read-file", { path: 1 }, {}],
  [400, /args must be an array/, "run", { program: "echo", args: "a" }, {}],
  [400, /absolute URL/, "fetch", { url: "nowhere" }, {}],
  [403, /Browsers/, "run", {}, { headers: { origin: "http://page.test" } }],
  [404, /read-file, \/fetch, \/run/, "write-file", {}, {}],
  [405, /POST/, "run", {}, { method: "PUT" }],
  [413, /65536 bytes/, "read-file", { path: "a".repeat(66_000) }, {}],
  [413, /1048576 bytes/, "read-file", { path: "large.txt" }, {}],
  [415, /application\/json/, "run", {}, { headers: {} }],
])("bad input gets %i %s", async (status, message, tool, input, init) => {
  expect(await tools.call(tool, input, init)).toEqual([
    status,
    { error: expect.stringMatching(message) },
  ]);
});

test("a server with no tool says what to give it", () => {
  const { status, stderr } = spawnSync(process.execPath, [MAIN], { encoding: "utf8" });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^Cannot serve: .*--dir/)]);
});
