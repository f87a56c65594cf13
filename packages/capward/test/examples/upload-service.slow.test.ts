import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { create, Header } from "tar";
import { expect, onTestFinished, test } from "vitest";
import { example, folderOf, PATIENCE } from "./surroundings.js";

const LIMIT = 2 ** 20;

async function start(files = {}) {
  const top = folderOf({ "data/tenants/b/plan.txt": "hidden", ...files });
  const service = spawn(process.execPath, [example("dist/upload-service/main.js")], {
    env: { DATA_DIR: `${top}/data`, PORT: "0", MAX_BYTES: String(LIMIT) },
  });
  let complaints = "";
  service.stderr.on("data", (chunk) => (complaints += chunk));
  onTestFinished(() => {
    const { exitCode } = service;
    service.kill();
    expect([exitCode, complaints]).toEqual([null, ""]);
  });
  const port = Number(/\d+/.exec(String(await once(service.stdout, "data"))));

  // Not fetch, which would tidy the path before sending it.
  const open = (method, path, tenant = "a") =>
    request({ host: "127.0.0.1", port, method, path, headers: { "x-tenant": tenant } });
  async function send(method, path, body?, tenant?) {
    const sent = open(method, path, tenant);
    // Written apart from the end, so that no length is announced.
    if (body) sent.write(body);
    const [response] = await once(sent.end(), "response");
    return [response.statusCode, (await buffer(response)).toString("latin1")];
  }
  return {
    top,
    pid: service.pid,
    open,
    get: (path, tenant?) => send("GET", `/files/${path}`, undefined, tenant),
    put: async (path, body, tenant?) => (await send("PUT", path, body, tenant))[0],
    tree: () => readdirSync(top, { recursive: true, encoding: "utf8" }).sort(),
  };
}

function tarOf(...entries) {
  const blocks = entries.flatMap(({ text = "", ...fields }) => {
    const header = new Header({ type: "File", size: text.length, ...fields });
    header.encode();
    return [header.block, Buffer.from(text.padEnd(Math.ceil(text.length / 512) * 512, "\0"))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

test("stores and serves files up to the limit", async () => {
  const { get, put, tree } = await start({ "data/incoming/old/draft": "from a crash" });
  const content = randomBytes(LIMIT);
  expect(await put("/files/new/a%20b.bin", content)).toBe(201);
  const before = tree();
  expect(before.filter((name) => name.includes("incoming/"))).toEqual([]);
  expect(await put("/files/new/a%20b.bin", Buffer.alloc(LIMIT + 1))).toBe(413);
  expect(await put("/files/large", Buffer.alloc(20 * LIMIT))).toBe(413);
  expect(await put("/files/new", "over a folder")).toBe(409);
  expect(await get("new/a%20b.bin")).toEqual([200, content.toString("latin1")]);
  expect(tree()).toEqual(before);
  for (const path of ["missing", "new"]) expect(await get(path)).toEqual([404, "Not Found"]);
  for (const path of ["%E0", "a%00"]) expect(await get(path)).toEqual([400, "Bad Request"]);
});

test("a tenant reaches no other's folder, by its name, a path or a link", async () => {
  const { top, get, put, tree } = await start({ "data/tenants/a/own.txt": "mine" });
  symlinkSync("../b/plan.txt", `${top}/data/tenants/a/link`);
  const before = tree();
  for (const tenant of ["a/../b", "../tenants/b", "b/", ".", "..", ""]) {
    expect(await get("plan.txt", tenant), tenant).toEqual([400, "Bad Request"]);
    expect(await put("/files/plan.txt", "changed", tenant), tenant).toBe(400);
  }
  for (const path of ["../b/plan.txt", "..%2Fb%2Fplan.txt", "../b/missing", "link"]) {
    expect(await get(path), path).toEqual([403, "Forbidden"]);
    expect(await put(`/files/${path}`, "changed"), path).toBe(403);
  }
  expect(await get("plan.txt", "b")).toEqual([200, "hidden"]);
  expect(tree()).toEqual(before);
});

test.for(["files", "archives"])("an upload to /%s that is cut leaves nothing", async (kind) => {
  const { top, open, get, tree } = await start();
  const before = tree();
  const upload = open("PUT", `/${kind}/cut`).on("error", () => {});
  const text = randomBytes(100_000).toString("hex");
  upload.write(gzipSync(tarOf({ path: "part", text })).subarray(0, 50_000));
  const hasBytes = (name) => statSync(`${top}/${name}`).isFile() && statSync(`${top}/${name}`).size;
  const drafts = () => tree().filter((name) => name.includes("incoming/") && hasBytes(name));
  await expect.poll(drafts, PATIENCE).toHaveLength(1);
  expect((await get("cut"))[0]).toBe(404);
  upload.destroy();
  await expect.poll(tree, PATIENCE).toEqual(before);
});

test.runIf(process.platform === "linux")("what a request opened closes with it", async () => {
  const { top, pid, open, get } = await start({ "data/tenants/a/d/big": "a".repeat(2 ** 25) });
  const held = () =>
    readdirSync(`/proc/${pid}/fd`)
      .map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`))
      .filter((path) => path.startsWith(`${top}/data/tenants/a/d`));
  // The handler opens this folder, and never closes it.
  expect((await get("d"))[0]).toBe(404);
  const [response] = await once(open("GET", "/files/d/big").end(), "response");
  await expect.poll(held, PATIENCE).toEqual([`${top}/data/tenants/a/d/big`]);
  response.destroy();
  await expect.poll(held, PATIENCE).toEqual([]);
});

test("extracts an archive, and does not replace a folder", async () => {
  const long = "n".repeat(150);
  const files = { "index.html": randomBytes(200_000).toString("hex"), [`d/${long}`]: "é", e: "" };
  const archive = await create({ cwd: folderOf(files), gzip: true }, ["."]).concat();
  const { get, put } = await start();
  expect(await put("/archives/site", archive)).toBe(201);
  expect(await put("/archives/site", archive)).toBe(409);
  for (const [name, text] of Object.entries(files))
    expect(await get(`site/${name}`)).toEqual([200, Buffer.from(text).toString("latin1")]);
});

test("a bad archive is refused whole", async () => {
  const { top, get, put, tree } = await start();
  const good = { path: "good.txt", text: "good" };
  const after = (...entries) => gzipSync(tarOf(good, ...entries));
  const victim = "../../../tenants/b/plan.txt";
  const zeros = { path: "zeros", text: "\0".repeat(8 * LIMIT) };
  const many = Array.from({ length: 1000 }, (_, n) => ({ path: `${n}`, type: "Directory" }));
  const cases = {
    "one level up": [403, after({ path: "../out.txt" })],
    "another tenant": [403, after({ path: victim, text: "changed" })],
    "an absolute name": [403, after({ path: `${top}/out.txt` })],
    "a link": [400, after({ path: "l", type: "SymbolicLink", linkpath: victim })],
    "a hard link": [400, after({ path: "l", type: "Link", linkpath: victim })],
    "a FIFO": [400, after({ path: "f", type: "FIFO" })],
    "a sparse file": [400, after({ path: "s", type: "SparseFile" })],
    "a name twice": [409, after(good)],
    "too many bytes": [413, after(zeros)],
    "too many entries": [413, after(...many)],
    "too deep": [413, after({ path: `${"d/".repeat(20)}f` })],
    "gzip in gzip": [
      400,
      gzipSync(gzipSync(tarOf({ ...zeros, text: "0123456789".repeat(LIMIT) }))),
    ],
    "a cut tar": [400, gzipSync(tarOf(good, good).subarray(0, 1024))],
    "a cut gzip": [400, after().subarray(0, -4)],
    "no tar": [400, gzipSync("text ".repeat(500))],
    "no gzip": [400, randomBytes(LIMIT).fill(0, 0, 2)],
  };
  const before = tree();
  for (const [name, [status, archive]] of Object.entries(cases))
    expect([await put("/archives/site", archive), tree()], name).toEqual([status, before]);
  expect(await get("plan.txt", "b")).toEqual([200, "hidden"]);
});
