import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { LoggingMessageNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { sandbox } from "capward";
import { describe, expect, onTestFinished, test } from "vitest";
import { example, folderOf, isRunning, PATIENCE, site } from "./surroundings.js";

const MAIN = example("dist/tool-server/main.js");
const OUTSIDE = { error: "Refused: ERR_CAP_SCOPE" };

async function start(args: string[] = [], flags: string[] = []) {
  const top = folderOf({
    "work/todo.txt": "water the plants",
    "work/large.txt": "a".repeat(2 ** 20 + 1),
    "work/app/.env": "hidden",
    "secret.txt": "hidden",
  });
  const client = new Client({ name: "test", version: "1.0.0" });
  onTestFinished(() => client.close());
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [...flags, MAIN, "--dir", `${top}/work`, ...args],
      env: { TOOL_SECRET: "hidden" },
    }),
  );
  async function call(name, input, options?) {
    const result: any = await client.callTool({ name, arguments: input }, undefined, options);
    const [{ text }] = result.content;
    return result.isError ? { error: text } : text;
  }
  return { top, client, call };
}

test("the file tools work in their folder, and a refusal tells only its code", async () => {
  const { top, client, call } = await start();
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(["read", "write", "shell"]);
  expect(await call("write", { path: "a/b/c.txt", text: "new" })).toBe("Written.");
  expect(await call("read", { path: "a/b/c.txt" })).toBe("new");
  expect(await call("read", { path: "a" })).toBe("b");
  expect(await call("read", { path: "missing" })).toEqual({ error: "Failed: ENOENT" });
  expect(await call("read", { path: "large.txt" })).toEqual({ error: "Over 1048576 bytes." });
  expect(await call("read", { path: 1 })).toEqual({ error: expect.stringMatching(/string/) });

  execFileSync("mkfifo", [`${top}/work/pipe`]);
  symlinkSync("../secret.txt", `${top}/work/link`);
  for (const tool of ["read", "write"]) {
    for (const path of ["../secret.txt", "../missing", `${top}/secret.txt`, "link", "app/.env"])
      expect(await call(tool, { path, text: "changed" }), `${tool} ${path}`).toEqual(OUTSIDE);
    expect((await call(tool, { path: "pipe", text: "" })).error).toMatch(/^Not a file/);
  }
  expect(readFileSync(`${top}/secret.txt`, "utf8")).toBe("hidden");
  expect(readdirSync(top)).toEqual(["secret.txt", "work"]);
});

test("fetch reaches its host and no other, and a cancelled call's connection closes", async () => {
  const other = await site((_request, response) => response.end("hidden"));
  const allowed = await site(({ url }, response) => {
    if (url === "/away") response.writeHead(302, { location: `http://${other.host}/` });
    if (url !== "/never") response.end("hello");
  });
  const { call } = await start(["--host", allowed.host]);
  const get = (place, options?) => call("fetch", { url: `http://${place}` }, options);
  expect(await get(allowed.host)).toBe("hello");
  expect([await get(other.host), await get(`${allowed.host}/away`)]).toEqual([OUTSIDE, OUTSIDE]);
  expect(other.connections).toBe(0);

  const leaving = new AbortController();
  const asked = once(allowed.server, "request");
  const waiting = get(`${allowed.host}/never`, { signal: leaving.signal });
  const [, upstream] = await asked;
  leaving.abort();
  await Promise.all([once(upstream, "close"), expect(waiting).rejects.toThrow(/abort/)]);
});

test("each call is one charge, whether it does much, nothing, or runs beside others", async () => {
  const { top, call } = await start(["--calls", "5"]);
  await call("shell", { command: "cat todo.txt todo.txt > twice.txt" });
  expect(await call("read", { path: "../secret.txt" })).toEqual(OUTSIDE);
  const writes = [1, 2, 3, 4, 5].map((n) => call("write", { path: `out/${n}/a.txt`, text: "" }));
  const spent = { error: "Refused: ERR_CAP_EXHAUSTED" };
  expect(await Promise.all(writes)).toEqual(["Written.", "Written.", "Written.", spent, spent]);
  expect(readdirSync(`${top}/work/out`)).toEqual(["1", "2", "3"]);
});

test("where nothing can be confined, the shell says so and the rest works", async () => {
  const { top, call } = await start([], ["--no-addons"]);
  const { error } = await call("shell", { command: "touch ran" });
  expect(error).toMatch(/^Nothing ran. This system cannot confine a command: \w/);
  expect(existsSync(`${top}/work/ran`)).toBe(false);
  expect(await call("read", { path: "todo.txt" })).toBe("water the plants");
});

test("a missing or bad option is named", () => {
  const { status, stderr } = spawnSync(process.execPath, [MAIN, "--calls", "many"]);
  expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/at dir[^]*at calls/)]);
});

describe.runIf(sandbox.support().supported)("the shell", () => {
  const LINGER = "echo so far; setsid sleep 600 & echo $$ $! > next; mv next pids; wait";
  async function lingering(top) {
    await expect.poll(() => existsSync(`${top}/work/pids`), PATIENCE).toBe(true);
    return readFileSync(`${top}/work/pids`, "utf8").trim().split(" ");
  }

  test("has the folder and the hosts, and no other file, host or variable", async () => {
    const answer = (_request, response) => response.end("hello");
    const [allowed, other] = await Promise.all([site(answer), site(answer)]);
    const { call } = await start(["--host", allowed.host]);
    const sh = (command) => call("shell", { command });
    expect(await sh("cat todo.txt; echo .$TOOL_SECRET")).toBe("water the plants.\n");
    for (const path of ["../secret.txt", "app/.env"])
      expect((await sh(`cat ${path}`)).error).toMatch(/^Failed: 1\n.*Permission denied/);
    const script =
      "fetch(process.argv[1]).then(r => r.text(), e => e.cause.code).then(console.log)";
    const get = ({ host }) => sh(`'${process.execPath}' -e '${script}' http://${host}`);
    expect([await get(allowed), await get(other)]).toEqual(["hello\n", "EACCES\n"]);
    expect(other.connections).toBe(0);
  });

  test("keeps its output when time runs out, and leaves nothing running", async () => {
    const { top, call } = await start(["--ms", "5000"]);
    expect(await call("shell", { command: LINGER })).toEqual({
      error: "Refused: ERR_CAP_EXPIRED\nso far\n",
    });
    expect((await lingering(top)).map(isRunning)).toEqual([false, false]);
  });

  test("logs its output when it is cancelled, and leaves nothing running", async () => {
    const { top, client, call } = await start();
    const logged = new Promise((resolve) =>
      client.setNotificationHandler(LoggingMessageNotificationSchema, resolve),
    );
    const leaving = new AbortController();
    const waiting = call("shell", { command: LINGER }, { signal: leaving.signal });
    const pids = await lingering(top);
    expect(pids.map(isRunning)).toEqual([true, true]);
    leaving.abort();
    await expect(waiting).rejects.toThrow(/abort/);
    expect(await logged).toMatchObject({
      params: { data: { text: "Refused: ERR_CAP_REVOKED\nso far\n" } },
    });
    expect(pids.map(isRunning)).toEqual([false, false]);
  });

  test("leaves nothing running when the client goes", async () => {
    const { top, client, call } = await start();
    const waiting = call("shell", { command: LINGER }).catch(String);
    const pids = await lingering(top);
    await client.close();
    expect(await waiting).toMatch(/closed/);
    await expect.poll(() => pids.map(isRunning), PATIENCE).toEqual([false, false]);
  });
});
