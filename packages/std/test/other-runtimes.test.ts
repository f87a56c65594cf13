// What is done about Bun and Deno, tried on Node. The smoke tests run the real ones.
import nodeFs from "node:fs";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { dir, fs, subprocess } from "../src/index.js";
import { tree } from "./fs/tree.js";

vi.mock("../src/runtime.js", () => ({ IS_BUN: true, IS_DENO: true }));

const root = testRoot();
const UNSUPPORTED = expect.objectContaining({ code: "ERR_CAP_UNSUPPORTED" });

test("a trial call's failure that names no system call is no objection", () => {
  const T = tree({ a: "" });
  const access = vi.spyOn(nodeFs, "accessSync").mockImplementationOnce(() => {
    throw Object.assign(new Error("name too long"), { code: "ENAMETOOLONG" });
  });
  onTestFinished(() => access.mockRestore());
  fs.accessSync(root.grant("fs").within(dir(T)), `${T}/a`);
  expect(access).toHaveBeenCalledTimes(2);
});

test("a tree is walked by names as text, unless bytes have been lost from one", () => {
  const T = tree({ "a/b/c": "", "d/\uFFFD/.env": "" });
  const cap = root.grant("fs").within(dir(T, { except: ["**/.env"] }));
  expect(fs.readdirSync(cap, `${T}/a`, { recursive: true })).toEqual(["b", "b/c"]);
  expect(() => fs.renameSync(cap, `${T}/d`, `${T}/e`)).toThrow(UNSUPPORTED);
});

test("watch is refused under a scope alone", () => {
  const T = tree();
  expect(() => fs.watch(root.grant("fs").within(dir(T)), T)).toThrow(UNSUPPORTED);
  fs.watch(root.grant("fs"), T).close();
});

test("a synchronous child starts only if it may see every variable", () => {
  const run = (cap) => subprocess.spawnSync(cap, process.execPath, ["--version"]);
  const { cap, remaining } = limited(root.grant("process.spawn"), { uses: 1 });
  expect(() => run(cap)).toThrow(UNSUPPORTED);
  expect(remaining()).toBe(1);
  expect(run(root.grant("process.spawn", "env.read")).status).toBe(0);
});
