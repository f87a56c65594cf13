// The spec `subdirs` runs on one way of resolving paths. These run on each.
import nodeFs from "node:fs";
import { testRoot } from "@capward/core/testing";
import { describe, expect, test } from "vitest";
import { fs, subdir } from "../../src/index.js";
import { contents, tree } from "./tree.js";

const files = testRoot().grant("fs");
const SCOPE = { code: "ERR_CAP_SCOPE" };

describe.each(["", "Sync"])("form %j", (form) => {
  const run = async (name, ...args) => fs[name + form](...args);

  test.each(["b", "../outside"])("nothing is allowed behind a link to %s", async (text) => {
    const T = tree({ "base/b/note": "b", "outside/note": "outside" });
    const made = () => files.within(subdir(`${T}/base`, "a", { except: [".env", "keys/*.pem"] }));
    const earlier = made();
    nodeFs.symlinkSync(text, `${T}/base/a`);
    const before = contents(T);
    for (const cap of [earlier, made()]) {
      for (const top of [`${T}/base/a`, `${T}/base/${text}`]) {
        await expect(run("readFile", cap, `${top}/note`)).rejects.toMatchObject(SCOPE);
        await expect(run("readdir", cap, top)).rejects.toMatchObject(SCOPE);
        await expect(run("writeFile", cap, `${top}/new`, "")).rejects.toMatchObject(SCOPE);
        await expect(run("rm", cap, `${top}/note`)).rejects.toMatchObject(SCOPE);
        const deep = run("mkdir", cap, `${top}/x/y`, { recursive: true });
        await expect(deep).rejects.toMatchObject(SCOPE);
      }
    }
    expect(contents(T)).toEqual(before);
  });

  test("the holder makes, removes and remakes its entry, but never as a link", async () => {
    const T = tree({ "b/note": "b" });
    const cap = files.within(subdir(T, "a"));
    await run("mkdir", cap, `${T}/a/x`, { recursive: true });
    await run("symlink", cap, "b", `${T}/a/link`);
    await expect(run("rename", cap, `${T}/a/link`, `${T}/a`)).rejects.toMatchObject(SCOPE);
    await expect(run("rename", cap, `${T}/a`, `${T}/c`)).rejects.toMatchObject(SCOPE);
    await run("rm", cap, `${T}/a`, { recursive: true });
    await expect(run("symlink", cap, "b", `${T}/a`)).rejects.toMatchObject(SCOPE);
    await run("mkdir", cap, `${T}/a`);
    expect(nodeFs.readdirSync(T)).toEqual(["a", "b"]);
  });

  test("exceptions start at the entry", async () => {
    const T = tree({ "a/.env": "secret", "a/x/k.pem": "key", "a/x/.env": "open" });
    const cap = files.within(subdir(T, "a", { except: [".env", "*.pem"] }));
    await expect(run("readFile", cap, `${T}/a/.env`)).rejects.toMatchObject(SCOPE);
    await expect(run("readFile", cap, `${T}/a/x/k.pem`)).rejects.toMatchObject(SCOPE);
    expect(await run("readFile", cap, `${T}/a/x/.env`, "utf8")).toBe("open");
  });
});

test("a name is shown as text", () => {
  expect(() => subdir(".", "../\x1b[2J\n")).toThrow('got "../\\u001b[2J\\u000a"');
  expect(String(subdir(".", "a\u202e\n"))).toBe('subdir(".", "a\\u202e\\n")');
});

test("a misnamed restriction is refused", () => {
  expect(() => subdir(".", "a", { exclude: [".env"] })).toThrow("An option of subdir");
});
