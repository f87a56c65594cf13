// What the short way for paths without links could get wrong. Every method must pass.
import { execFileSync, spawnSync } from "node:child_process";
import nodeFs from "node:fs";
import path from "node:path";
import { defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged, revocable } from "@capward/runtime";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { plainName } from "../../src/fs/paths/plain-name.js";
import { dir, file, fs } from "../../src/index.js";
import { trackDescriptors, tree } from "./tree.js";

const files = testRoot().grant("fs");
const SCOPE = expect.objectContaining({ code: "ERR_CAP_SCOPE" });
const hasOpenat2 = process.platform === "linux" && /^(x64|arm64)$/.test(process.arch);

function enter(directory) {
  const before = process.cwd();
  process.chdir(directory);
  onTestFinished(() => process.chdir(before));
}

test("a plain name is what path.resolve gives, and a path with .. has none", () => {
  const names = fc.array(fc.constantFrom("", ".", "..", "...", "a", ".a", "a."), { maxLength: 5 });
  fc.assert(
    fc.property(fc.constantFrom("/", "/s", "/s/.t"), names, (start, parts) => {
      const text = parts.join("/");
      const expected = parts.includes("..") ? undefined : path.posix.resolve(start, text);
      expect(plainName(start, text)).toBe(expected);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("a file is opened once where openat2 can be used, and held first elsewhere", ({ task }) => {
  const T = tree({ a: "text" });
  const scoped = files.within(dir(T, { except: ["*.pem"] }));
  enter(T);
  const read = vi.spyOn(nodeFs, "readFileSync");
  onTestFinished(() => read.mockRestore());
  for (const cap of [scoped, scoped.within(file("a")), revocable(scoped).cap]) {
    for (const written of [`${T}/a`, "a", "./a"]) {
      expect(fs.readFileSync(cap, written, "utf8")).toBe("text");
      const isShort = hasOpenat2 && task.file.projectName === "native";
      expect(typeof read.mock.lastCall[0]).toBe(isShort ? "number" : "string");
    }
  }
});

test("a link is one use and one entry, and scopes hear only of where it leads", () => {
  const T = tree({ "in/a": "in", "in/link": "-> a", "in/exit": "-> ../out", out: "out" });
  const seen = new Set();
  const scoped = files.within(dir(`${T}/in`));
  const watched = scoped.within(defineScope("fs", (target) => !!seen.add(target)));
  expect(fs.readFileSync(watched, `${T}/in/link`, "utf8")).toBe("in");
  expect([...seen]).toEqual([`${T}/in/a`]);

  const { cap, entries } = logged(limited(scoped, { uses: 2 }).cap);
  expect(() => fs.readFileSync(cap, `${T}/in/exit`)).toThrow(SCOPE);
  for (const name of ["link", "a"])
    expect(fs.readFileSync(cap, `${T}/in/${name}`, "utf8")).toBe("in");
  expect(
    entries()
      .map(({ target }) => target)
      .slice(1),
  ).toEqual([`${T}/in/a`, `${T}/in/a`]);
  expect(() => fs.readFileSync(cap, `${T}/in/a`)).toThrow(
    expect.objectContaining({ code: "ERR_CAP_EXHAUSTED" }),
  );
});

test("a relative path starts where the working directory is now", () => {
  const T = tree({ "in/d/a": "moved", "out/": "" });
  const cap = files.within(dir(`${T}/in`));
  enter(`${T}/in/d`);
  expect(fs.readFileSync(cap, "a", "utf8")).toBe("moved");
  process.cwd();
  nodeFs.renameSync(`${T}/in/d`, `${T}/out/d`);
  nodeFs.mkdirSync(`${T}/in/d`);
  nodeFs.writeFileSync(`${T}/in/d/a`, "successor");
  expect(() => fs.readFileSync(cap, "a")).toThrow(SCOPE);
  expect(() => fs.writeFileSync(cap, "a", "")).toThrow(SCOPE);
});

test("a read that fails has Node's error, and leaves nothing open", () => {
  const T = tree({ "d/": "", a: "" });
  const cap = files.within(dir(T));
  const failure = (read) => {
    try {
      return read();
    } catch (error) {
      return { ...error, message: error.message };
    }
  };
  const opened = trackDescriptors();
  for (const name of ["d", "d/", "a/", "a/.", "none", "x".repeat(300)])
    for (const encoding of [undefined, "utf8"])
      expect(failure(() => fs.readFileSync(cap, `${T}/${name}`, encoding))).toEqual(
        failure(() => nodeFs.readFileSync(`${T}/${name}`, encoding)),
      );
  expect(opened()).toEqual([]);
});

// These start the built package, so the method of this process does not matter.
describe.runIf(hasOpenat2)("in a process of its own", () => {
  const PRELUDE = `
    import { createRequire } from "node:module";
    import { claimRoot } from "@capward/core";
    import { dir, fs } from "@capward/std";
    const T = process.argv[1];
    const cap = claimRoot().grant("fs.read").within(dir(T + "/in", { except: ["*.key"] }));
    const isLoaded = () => Object.keys(createRequire(T + "/").cache).some((f) => /koffi.*node$/.test(f));`;
  function run(context, T, program, ...flags) {
    if (context.task.file.projectName !== "native") context.skip();
    const args = [...flags, "--input-type=module", "-e", PRELUDE + program, T];
    return spawnSync(process.execPath, args, { encoding: "utf8", timeout: 50_000 }).stdout;
  }

  const permission = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  test.for<[boolean, string[]]>([
    [true, []],
    [false, ["--no-addons"]],
    [false, [permission, "--allow-fs-read=*", "--allow-addons"]],
  ])("the first read loads the addon: %s, with %j", ([loads, flags], context) => {
    const program = `process.stdout.write([isLoaded(), fs.readFileSync(cap, T + "/in/a"), isLoaded()].join())`;
    expect(run(context, tree({ "in/a": "text" }), program, ...flags)).toBe(`false,text,${loads}`);
  });

  test("a FIFO that is refused is not opened, which would wait for ever", (context) => {
    const T = tree({ "in/link": "-> ../fifo", "in/up": "-> .." });
    execFileSync("mkfifo", [`${T}/fifo`, `${T}/in/a.key`]);
    const program = `
      for (const name of ["fifo", "in/link", "in/up/fifo", "in/../fifo", "in/a.key"])
        try { fs.readFileSync(cap, T + "/" + name); } catch (error) { console.log(error.code); }`;
    expect(run(context, T, program)).toBe("ERR_CAP_SCOPE\n".repeat(5));
  });
});
