import * as node from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { allows, combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, logged, revocable } from "@capward/runtime";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { dir, envVars, programs, subprocess } from "../../src/index.js";

const root = testRoot();
const free = root.grant("process.spawn");
const only = (...names) => free.within(programs(...names));
const code = (name) => expect.objectContaining({ code: `ERR_CAP_${name}` });
const output = async (...args) => (await subprocess.execFile(...args)).stdout.trim();

let top;
beforeEach(() => {
  top = fs.mkdtempSync(`${tmpdir()}/capward-subprocess-`);
  for (const name of ["good", "evil"]) {
    fs.mkdirSync(`${top}/${name}`);
    fs.writeFileSync(`${top}/${name}/tool`, `#!/bin/sh\necho ${name}\n`, { mode: 0o755 });
  }
});
afterEach(() => {
  vi.unstubAllEnvs();
  fs.rmSync(top, { recursive: true });
});

describe("which file runs", () => {
  test("a missing program, a directory or no name makes no scope", () => {
    for (const names of [[`${top}/none`], [top], [""], [7], []])
      expect(() => programs(...names)).toThrow(code("ARGUMENT"));
  });

  test("PATH, env.PATH and cwd do not move a scope", async () => {
    vi.stubEnv("PATH", `${top}/good`);
    const cap = only("tool");
    const options = { cwd: `${top}/evil`, env: { PATH: `${top}/evil` } };
    expect(await output(cap, "tool", options)).toBe("good");
    await expect(output(cap, "./tool", options)).rejects.toEqual(code("SCOPE"));
    expect(allows(cap, "process.spawn", "tool")).toBe(true);
    vi.stubEnv("PATH", `${top}/evil`);
    expect(allows(cap, "process.spawn", "tool")).toBe(false);
    expect(() => subprocess.spawn(cap, "tool")).toThrow(code("SCOPE"));
    expect(await output(cap, `${top}/good/tool`)).toBe("good");
  });

  test("a directory that becomes a link is refused", () => {
    const cap = only(`${top}/good/tool`);
    fs.renameSync(`${top}/good`, `${top}/old`);
    fs.symlinkSync("evil", `${top}/good`);
    expect(() => subprocess.spawnSync(cap, `${top}/good/tool`)).toThrow(code("SCOPE"));
  });

  test("a link that moves after the check changes nothing", async () => {
    fs.symlinkSync("good/tool", `${top}/link`);
    const sink = () => {
      fs.rmSync(`${top}/link`);
      fs.symlinkSync("evil/tool", `${top}/link`);
    };
    expect(await output(logged(only(`${top}/link`), { sink }).cap, `${top}/link`)).toBe("good");
    expect(fs.readlinkSync(`${top}/link`)).toBe("evil/tool");
  });

  test("each link to a binary is its own program, and is told its name", async () => {
    for (const name of ["one", "two"]) fs.symlinkSync("/bin/sh", `${top}/${name}`);
    const cap = only(`${top}/one`);
    expect(await output(cap, `${top}/one`, ["-c", "echo $0"])).toMatch(/\/one$/);
    expect(() => subprocess.spawn(cap, `${top}/two`)).toThrow(code("SCOPE"));
  });
});

describe("options", () => {
  test.each([
    [{ shell: true }, "shell"],
    [{ argv0: "sh" }, "argv0"],
    [{ uid: 0 }, "uid"],
    [{ gid: 0 }, "gid"],
    [{ windowsVerbatimArguments: true }, "Verbatim"],
    [{ stdio: [0, 1, 7] }, "stdio"],
    [{ stdio: [0, 1, { fd: 7 }] }, "stdio"],
    [{ stdio: [0, 1, 2, "inherit"] }, "stdio"],
    [{ env: { LD_PRELOAD: "x" } }, "LD_PRELOAD"],
    [{ env: Object.create({ NODE_OPTIONS: "x" }) }, "NODE_OPTIONS"],
  ])("%j is refused under a scope, logged and not charged", (options, reason) => {
    const budget = limited(only("true"), { uses: 1 });
    const { cap, entries } = logged(budget.cap);
    expect(() => subprocess.spawn(cap, "true", options)).toThrow(reason);
    expect(entries()).toMatchObject([{ allowed: false, code: "ERR_CAP_SCOPE" }]);
    expect(budget.remaining()).toBe(1);
  });

  test("a getter of a class is an option", () => {
    class Options {
      get shell() {
        return true;
      }
    }
    expect(() => subprocess.spawn(only("true"), "true", new Options())).toThrow(code("SCOPE"));
  });

  test("a name cannot smuggle a variable", async () => {
    const options = { env: { "LD_PRELOAD=x:": "y" } };
    await expect(output(only("env"), "env", options)).rejects.toEqual(code("ARGUMENT"));
  });

  test("arguments stay arguments, and an option is read once", async () => {
    let reads = 0;
    const options = {
      get shell() {
        return reads++ > 0;
      },
    };
    expect(await output(only("echo"), "echo", ["$(echo a); b"], options)).toBe("$(echo a); b");
    expect(reads).toBe(1);
  });

  test("a child gets what is readable and what is passed, for one use", async () => {
    for (const name of ["CW_A", "CW_B", "CW_C", "SECRET", "LD_LIBRARY_PATH", "NODE_V8_COVERAGE"])
      vi.stubEnv(name, top);
    const reader = root.grant("env.read").within(envVars("CW_*", "LD_*"));
    const { cap, remaining } = limited(combine(only("env"), reader), { uses: 2 });
    const seen = await output(cap, "env", { env: { CW_B: "passed", CW_C: undefined } });
    expect(seen.split("\n")).toEqual([`CW_A=${top}`, "CW_B=passed"]);
    expect(remaining()).toBe(1);
    expect(await output(free, "env")).toBe("");
  });
});

test.each([
  ["sh", ["-c", "echo é; echo err >&2"], {}],
  ["sh", ["-c", "echo out"], { encoding: "buffer" }],
  ["sh", ["-c", "echo out; echo err >&2; exit 3"], {}],
  ["sh", ["-c", "kill -9 $$"], {}],
  ["echo", ["0123456789"], { maxBuffer: 4 }],
  ["sleep", ["50"], { timeout: 20 }],
  ["sleep", ["50"], { signal: AbortSignal.abort() }],
  ["true", [], { cwd: "/no/such/directory" }],
])("execFile(%j, %j, %j) settles as Node's does", async (file, args, options) => {
  const settled = (promise) =>
    promise.catch(({ name, message, code, signal, killed, path, cmd, stdout, stderr }) => {
      return { name, message, code, signal, killed, path, cmd, stdout, stderr };
    });
  expect(await settled(subprocess.execFile(only(file), file, args, options))).toEqual(
    await settled(promisify(node.execFile)(file, args, options)),
  );
});

test("a timeout does not wait for a grandchild that holds the pipes", async () => {
  const args = ["-c", `sleep 100 & echo $! > ${top}/pid; exit 0`];
  const running = subprocess.execFile(only("sh"), "sh", args, { timeout: 1000 });
  expect(await running).toEqual({ stdout: "", stderr: "" });
  expect(process.kill(Number(fs.readFileSync(`${top}/pid`, "utf8")))).toBe(true);
});

test("without a scope, a missing program fails as in Node", async () => {
  await expect(output(free, "capward-none")).rejects.toMatchObject({ code: "ENOENT" });
});

test("a scope of another family explains itself", async () => {
  await expect(output(free.within(dir(top)), `${top}/good/tool`)).rejects.toMatchObject({
    code: "ERR_CAP_PERMISSION",
    message: expect.stringContaining("within(programs("),
  });
});

describe("ending", () => {
  const STUBBORN = ["-c", "trap '' TERM; echo up; exec sleep 50"];

  test("revoking kills a child that ignores SIGTERM", async () => {
    const { cap, revoke } = revocable(only("sh"));
    const child = subprocess.spawn(cap, "sh", STUBBORN);
    await once(child.stdout, "data");
    child.kill = () => true;
    const closed = new Promise((resolve) => child.on("close", (_, signal) => resolve(signal)));
    revoke();
    expect(await closed).toBe("SIGKILL");
    expect(() => child.spawn({ file: "true" })).toThrow(code("CONSUMED"));
  });

  test("output that was cut does not look whole, even to a late reader", async () => {
    const { cap, revoke } = revocable(only("sh"));
    const child = subprocess.spawn(cap, "sh", STUBBORN);
    revoke();
    await new Promise((resolve) => child.on("close", resolve));
    await expect(text(child.stdout)).rejects.toEqual(code("REVOKED"));
  });

  test("execFile rejects with the ending", async () => {
    const { cap, revoke } = revocable(only("sh"));
    const running = output(cap, "sh", STUBBORN);
    revoke();
    await expect(running).rejects.toEqual(code("REVOKED"));
    const brief = expiring(only("sh"), { ms: 50 }).cap;
    await expect(output(brief, "sh", STUBBORN)).rejects.toEqual(code("EXPIRED"));
  });

  test("a sync call that outlives its capability gives no result", () => {
    const { cap } = expiring(only("sleep"), { ms: 50 });
    expect(() => subprocess.execFileSync(cap, "sleep", ["0.1"])).toThrow(code("EXPIRED"));
  });

  test("with keepOpen the child runs on", async () => {
    const { cap, revoke } = revocable(only("echo"), { keepOpen: true });
    const running = output(cap, "echo", ["done"]);
    revoke();
    expect(await running).toBe("done");
  });
});
