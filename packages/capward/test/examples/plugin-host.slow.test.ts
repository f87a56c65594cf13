import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import { combine, dir, sandbox } from "capward";
import { testRoot } from "capward/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { load } from "../../examples/plugin-host/host.js";
import { example, folderOf, isRunning, site } from "./surroundings.js";

const MAIN = example("dist/plugin-host/main.js");
const node = (...args) => promisify(execFile)(process.execPath, args);

/** Does what each message says, and answers with the result or the error's code. */
const NOSY = `
  import { spawn } from "node:child_process";
  import { readFileSync, writeFileSync } from "node:fs";
  import { createInterface } from "node:readline";
  const actions = {
    read: async (path) => readFileSync(path, "utf8"),
    write: async (path) => (writeFileSync(path, ""), "written"),
    get: async (host) => (await fetch("http://" + host)).text(),
    start: async () => [process.pid, spawn("/bin/sleep", ["600"], { detached: true }).pid],
    spin: () => { for (;;); },
    flood: () => new Promise(() => process.stdout.write("a".repeat(2 ** 21))),
    babble: async () => console.log("not JSON"),
    crash: () => { throw new Error("out of \\x1b[2J order"); },
  };
  for await (const line of createInterface({ input: process.stdin })) {
    const [name, target] = JSON.parse(line).split(" ");
    console.log(JSON.stringify(await actions[name](target).catch((e) => (e.cause ?? e).code)));
  }`;

const project = (allow) =>
  folderOf({
    "plugin/plugin.json": JSON.stringify({ version: 1, main: "index.mjs", grant: { allow } }),
    "plugin/index.mjs": NOSY,
    "work/docs/a.md": "one two three",
    "work/notes.txt": "notes",
    "work/.env": "hidden",
    "secret.txt": "hidden",
  });

async function answers(top, plugin, ...args) {
  const { stdout } = await node(MAIN, "--dir", `${top}/work`, plugin, ...args);
  return JSON.parse(`[${stdout.trim().replaceAll("\n", ",")}]`);
}

async function loaded(ms?) {
  const top = project({});
  const root = testRoot();
  const code = root.grant("fs.read").within(dir(`${top}/plugin`));
  const offer = root.grant("fs").within(dir(`${top}/work`));
  const runner = combine(root.grant("process.spawn.confined"), code);
  const again = async () => {
    const plugin = await load(runner, `${top}/plugin`, { offer, cwd: `${top}/work`, ms });
    onTestFinished(() => plugin.unload());
    return plugin;
  };
  return { plugin: await again(), again };
}

test("where nothing can be confined, no plugin runs", async () => {
  const top = project({ fs: true });
  await expect(
    node("--no-addons", MAIN, "--dir", `${top}/work`, `${top}/plugin`, "write ran"),
  ).rejects.toMatchObject({ code: 1, stderr: expect.stringMatching(/confine/) });
  expect(existsSync(`${top}/work/ran`)).toBe(false);
});

test("a mistake in the manifest's grant is named", async () => {
  const top = project({ "fs.read": "docs" });
  await expect(answers(top, `${top}/plugin`)).rejects.toMatchObject({
    stderr: expect.stringContaining('grant.allow["fs.read"]'),
  });
});

describe.runIf(sandbox.support().supported)("a plugin", () => {
  const hello = (_request, response) => response.end("hello");

  test("that behaves does its work", async () => {
    const plugin = example("plugin-host/word-count");
    expect(await answers(project({}), plugin, "docs/a.md", "docs/missing.md")).toEqual([
      { words: 3 },
      { error: "ENOENT" },
    ]);
  });

  test.for([
    ["what its manifest asks for, though more is offered", false],
    ["what is offered, though its manifest asks for all", true],
  ])("gets only %s", async ([, greedy]) => {
    const [allowed, other] = await Promise.all([site(hello), site(hello)]);
    const top = project(greedy ? { "*": true } : { "fs.read": ["docs"], net: [allowed.host] });
    const expected = {
      "read docs/a.md": "one two three",
      "read notes.txt": greedy ? "notes" : "EACCES",
      "write docs/b.md": greedy ? "written" : "EACCES",
      "read .env": "EACCES",
      "read ../secret.txt": "EACCES",
      "write ../plugin/plugin.json": "EACCES",
      [`get ${allowed.host}`]: "hello",
      [`get ${other.host}`]: "EACCES",
    };
    const offered = ["--host", allowed.host, ...(greedy ? [] : ["--host", other.host])];
    expect(await answers(top, `${top}/plugin`, ...offered, ...Object.keys(expected))).toEqual(
      Object.values(expected),
    );
    expect(other.connections).toBe(0);
  });

  test("that is unloaded is gone with all that it started, and another lives on", async () => {
    const { plugin, again } = await loaded();
    const other = await again();
    const pids: any = await plugin.ask("start");
    expect(pids.map(isRunning)).toEqual([true, true]);
    const waiting = plugin.ask("spin").catch(({ code }) => code);
    await plugin.unload();
    expect(pids.map(isRunning)).toEqual([false, false]);
    expect(await waiting).toBe("ERR_CAP_REVOKED");
    await expect(plugin.ask("start")).rejects.toThrow("The plugin was unloaded.");
    expect(await other.ask("read notes.txt")).toBe("EACCES");
  });

  test.for([
    ["spin", /no answer in 500 ms/, 500],
    ["flood", /over 1048576 characters/, undefined],
    ["babble", /JSON/, undefined],
  ] as const)("that is told to %s is unloaded", async ([message, complaint, ms]) => {
    const { plugin } = await loaded(ms);
    await expect(plugin.ask(message)).rejects.toThrow(complaint);
    await expect(plugin.ask("start")).rejects.toThrow("The plugin was unloaded.");
  });

  test("that crashes is quoted as plain text", async () => {
    const top = project({});
    await expect(answers(top, `${top}/plugin`, "crash")).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Error: out of ?[2J order"),
    });
  });
});
