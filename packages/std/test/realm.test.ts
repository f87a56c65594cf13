import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { testRoot } from "@capward/core/testing";
import { expect, test } from "vitest";
import { dir, fs, hosts, net } from "../src/index.js";
import { isAbortSignal, isError, isUrl } from "../src/realm.js";
import { tree } from "./fs/tree.js";
import { site } from "./net/agreement.js";

test("an error is known whichever realm made it", () => {
  expect(isError(runInNewContext("new TypeError('x')"))).toBe(true);
  expect(isError(AbortSignal.abort().reason)).toBe(true);
  expect(isError(Object.create(Error.prototype))).toBe(true);
  expect(() => readFileSync("")).toThrow(expect.toSatisfy(isError));
  for (const other of [null, undefined, "x", [], { name: "Error", message: "x" }])
    expect(isError(other)).toBe(false);
});

test("a URL and a signal are told from their look-alikes", () => {
  expect([new URL("file:///a"), "file:///a", { href: "file:///a" }, null].map(isUrl)).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect([AbortSignal.abort(), { aborted: true }, null].map(isAbortSignal)).toEqual([
    true,
    false,
    false,
  ]);
});

test("new files are made, and missing ones are reported by the caller's path", async () => {
  const T = tree();
  const cap = testRoot().grant("fs").within(dir(T));
  await fs.writeFile(cap, `${T}/a`, "a");
  fs.mkdirSync(cap, `${T}/b/c`, { recursive: true });
  expect(await fs.readFile(cap, Buffer.from(`${T}/a`), "utf8")).toBe("a");
  expect(await fs.exists(cap, `${T}/no`)).toBe(false);
  await expect(fs.unlink(cap, `${T}/no`)).rejects.toMatchObject({
    code: "ENOENT",
    path: `${T}/no`,
  });
});

test("cp heeds a filter whose promise is from another realm", async () => {
  const T = tree({ a: "a" });
  const cap = testRoot().grant("fs").within(dir(T));
  await fs.cp(cap, `${T}/a`, `${T}/b`, { filter: runInNewContext("async () => false") });
  expect(await fs.readdir(cap, T)).toEqual(["a"]);
});

test("a refused fetch gives the refusal itself, also for a redirect", async () => {
  const [p, q] = [await site(), await site()];
  const cap = testRoot().grant("net.connect").within(hosts(p.host));
  for (const url of [q.url, `${p.url}/?to=${q.url}`])
    await expect(net.fetch(cap, url)).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
});
