import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect } from "vitest";
import { BIN, project, test } from "./project.js";

test("passes on input, output and the exit code, and leaves the command's options alone", async () => {
  const { call } = project();
  const script = 'cat; echo "$1" >&2; exit 7';
  expect(await call(["run", "sh", "-c", script, "sh", "--help"], "in")).toMatchObject({
    code: 7,
    stdout: "in",
    stderr: expect.stringMatching(/^--help\n/),
  });
  expect((await call(["run", "--", "sh", "-c", "kill -KILL $$"])).code).toBe(137);
  expect(await call(["run", "--", "no-such-program"])).toMatchObject({
    code: 127,
    stderr: "capward run: no-such-program: command not found\n",
  });
});

test("flags repeat, --write includes reading, and --except outranks both", async () => {
  const { sh, cwd } = project({ "in/b": "b", "out/c": "c", "out/.env": "e", "other/d": "d" });
  const flags = ["--read", "a.txt", "--read=in", "--write", "out", "--except", "**/.env"];
  const script = "cat a.txt in/b out/c out/.env other/d; echo x >out/new; echo x >in/new";
  expect((await sh(flags, script)).stdout).toBe("abc");
  expect([existsSync(`${cwd}/out/new`), existsSync(`${cwd}/in/new`)]).toEqual([true, false]);
  expect((await sh(["--read", "in", "--except", "."], "cat in/b")).stdout).toBe("");
});

test("the command gets PATH, LANG and TERM, and other variables only by name", async () => {
  const { sh, env } = project();
  const script = 'echo "$PATH $LANG $TERM [$MINE]"';
  expect((await sh([], script)).stdout).toBe(`${env.PATH} C.UTF-8 dumb []\n`);
  expect((await sh(["--env", "MI*"], script)).stdout).toContain("[mine]");
  expect((await sh(["--env", "*"], "echo $HOME")).stdout).not.toContain(env.HOME);
  expect((await sh(["--env", "HOME"], "echo $HOME")).stdout).toContain(env.HOME);
});

test("a program that may not be read is refused, with its flag", async () => {
  const { call } = project({ go: "#!/bin/sh\necho ran" });
  expect(await call(["run", "./go"])).toMatchObject({
    code: 126,
    stderr: expect.stringMatching(/^ {2}read go\n.*\n {2}--read \.$/m),
  });
  expect((await call(["run", "--read", "go", "./go"])).stdout).toBe("ran\n");
  expect((await call(["run", "--read", ".", "../outside"])).code).toBe(126);
});

test.for([
  [["--raed", ".", "--"], 'Unknown option "--raed"'],
  [["--read", "--"], "--read needs a value"],
  [["--listen", "3000", "--"], "as in 127.0.0.1:3000"],
  [["--connect", "https://a.test", "--"], "--connect must be a host pattern"],
  [["--except", "a.pem", "b.pem", "--"], '"b.pem" is neither an option nor its value'],
  [["--learn=no", "--"], 'Unknown option "--learn=no"'],
  [["-hx", "--"], 'Unknown option "-hx"'],
  [["-", "--"], 'Unknown option "-"'],
  [["--learn", "--except", ".env", "--"], "cannot take --except"],
] as const)("a wrong call runs nothing: %j", async ([flags, message]) => {
  const result = await project().call(["run", ...flags, "echo", "ran"]);
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("starts without loading the audit or a parser", async () => {
  const { cwd, env } = project();
  const options = {
    cwd,
    env: { ...env, NODE_DEBUG: "esm,module" },
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  } as const;
  const { stderr, status } = spawnSync(process.execPath, [BIN, "run", "true"], options);
  expect([status, stderr.includes("sandbox/dist/cli.js")]).toEqual([0, true]);
  expect(stderr).not.toMatch(/audit\/dist|jsonc-parser|node_modules\/undici/);
});

test("is listed in the help, and has its own", async () => {
  const { call } = project();
  expect((await call(["--help"])).stdout).toMatch(/^ {2}run -- COMMAND/m);
  expect((await call(["help", "run"])).stdout).toContain("--except PATTERN");
});

test("a success says nothing of what was refused", async () => {
  expect(await project().sh([], "cat a.txt 2>/dev/null; true")).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
});
