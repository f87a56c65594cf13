import * as nodeFs from "node:fs";
import { pathToFileURL } from "node:url";
import { allows, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { describe, expect, test } from "vitest";
import { dir, fs } from "../../src/index.js";
import { trackDescriptors, tree } from "./tree.js";

const files = testRoot().grant("fs");
const code = (name) => ({ code: name });
const forms = {
  promise: (name, ...args) => fs[name](...args),
  sync: async (name, ...args) => fs[`${name}Sync`](...args),
};

describe.each(Object.entries(forms))("%s", (_form, run) => {
  test("reads, writes and lists inside the scope", async () => {
    const T = tree({ "app/sub/a.txt": "a" });
    const cap = files.within(dir(`${T}/app`));
    await run("writeFile", cap, `${T}/app/b.txt`, "b");
    expect(await run("readFile", cap, `${T}/app/b.txt`, "utf8")).toBe("b");
    expect(await run("readdir", cap, `${T}/app`, { recursive: true })).toEqual([
      "b.txt",
      "sub",
      "sub/a.txt",
    ]);
    expect(await run("readdir", cap, `${T}/app`, { withFileTypes: true })).toEqual(
      nodeFs.readdirSync(`${T}/app`, { withFileTypes: true }),
    );
  });

  test("a scope made through a link admits both spellings", async () => {
    const T = tree({ "real/a.txt": "a", link: "-> real" });
    const cap = files.within(dir(`${T}/link`));
    expect(await run("readFile", cap, `${T}/link/a.txt`, "utf8")).toBe("a");
    expect(await run("readFile", cap, `${T}/real/a.txt`, "utf8")).toBe("a");
  });

  test("every spelling of a scope means the same", async () => {
    const T = tree({ "app/a": "a" });
    for (const spelling of ["/", `${T}/app/`, pathToFileURL(`${T}/app`), Buffer.from(`${T}/app`)]) {
      expect(await run("readFile", files.within(dir(spelling)), `${T}/app/a`, "utf8")).toBe("a");
    }
  });

  test("names are never rewritten", async () => {
    const T = tree();
    const cap = files.within(dir(T));
    const names = ["a b", "a#b", "%2e", "a\u00a0b", "\u00e9", "e\u0301", "x (deleted)"];
    for (const name of names) await run("writeFile", cap, `${T}/${name}`, name);
    for (const name of names) expect(await run("readFile", cap, `${T}/${name}`, "utf8")).toBe(name);
    expect(nodeFs.readdirSync(T).sort()).toEqual(names.sort());
  });

  test("names that are not UTF-8 stay apart", async () => {
    const T = tree();
    const [mine, other] = [0xfe, 0xff].map((byte) =>
      Buffer.concat([Buffer.from(`${T}/`), Buffer.of(byte)]),
    );
    for (const name of [mine, other]) nodeFs.mkdirSync(name);
    const cap = files.within(dir(mine));
    expect(await run("readdir", cap, mine)).toEqual([]);
    await expect(run("readdir", cap, other)).rejects.toMatchObject(code("ERR_CAP_SCOPE"));
  });

  test.each([
    "app-old/x",
    "app/../secret",
    "app/out",
    "app/dangling",
    "app/up/secret",
    "app/.env",
    "app/env",
    "app/no/../out",
  ])("%s is refused, and nothing changes", async (name) => {
    const T = tree({
      "app-old/x": "x",
      secret: "s",
      "app/.env": "e",
      "app/env": "-> .env",
      "app/out": "-> $T/secret",
      "app/dangling": "-> ../missing",
      "app/up": "-> ..",
    });
    const cap = files.within(dir(`${T}/app`, { except: [".env"] }));
    const opened = trackDescriptors();
    const refusal = { code: "ERR_CAP_SCOPE", target: `${T}/${name}` };
    await expect(run("readFile", cap, `${T}/${name}`)).rejects.toMatchObject(refusal);
    await expect(run("writeFile", cap, `${T}/${name}`, "!")).rejects.toMatchObject(refusal);
    expect(allows(cap, "fs.read", `${T}/${name}`)).toBe(false);
    expect(nodeFs.readdirSync(T)).toEqual(["app", "app-old", "secret"]);
    expect(
      ["app-old/x", "secret", "app/.env"].map((f) => nodeFs.readFileSync(`${T}/${f}`, "utf8")),
    ).toEqual(["x", "s", "e"]);
    expect(opened()).toEqual([]);
  });

  test("fails as Node fails", async () => {
    const T = tree({ file: "f", loop: "-> loop" });
    for (const name of ["missing", "file/x", "loop", "a/b/c"]) {
      for (const operation of ["readFile", "readdir"]) {
        const { code, message, path, syscall, errno } = await nodeFs.promises[operation](
          `${T}/${name}`,
        ).catch((e) => e);
        await expect(run(operation, files.within(dir(T)), `${T}/${name}`)).rejects.toMatchObject({
          code,
          message,
          path,
          syscall,
          errno,
        });
      }
    }
  });

  test("a flag that can write needs fs.write", async () => {
    const T = tree({ a: "a" });
    for (const cap of [files, files.within(dir(T))]) {
      for (const flag of ["w+", "r+", "a+", nodeFs.constants.O_TRUNC]) {
        await expect(
          run("readFile", cap.narrow("fs.read"), `${T}/a`, { flag }),
        ).rejects.toMatchObject(code("ERR_CAP_PERMISSION"));
      }
    }
    expect(nodeFs.readFileSync(`${T}/a`, "utf8")).toBe("a");
  });

  test("refuses an imitation, and a descriptor under a scope", async () => {
    const T = tree();
    await expect(run("readFile", {} as Cap, T)).rejects.toMatchObject(code("ERR_CAP_FORGED"));
    await expect(run("writeFile", files.within(dir(T)), 1, "x")).rejects.toMatchObject(
      code("ERR_CAP_SCOPE"),
    );
  });
});
