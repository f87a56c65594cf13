import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";
import { BIN, project, test } from "./project.js";

type Project = ReturnType<typeof project>;

const lineOf = (stderr: string) => /^ {2}(--.*)\n$(?![^])/m.exec(stderr)?.[1];

/** Runs the command from a shell, with this text pasted before the `--`. */
async function pasted({ cwd, env }: Project, line: string, command: string[], shell = "sh") {
  const script = `node=$1 bin=$2; shift 2; exec "$node" "$bin" run ${line} -- "$@"`;
  const args = ["-c", script, shell, process.execPath, BIN, ...command];
  return promisify(execFile)(shell, args, { cwd, env }).then(
    (output) => ({ code: 0, ...output }),
    (error) => error as { code: number; stdout: string; stderr: string },
  );
}

/** The lines that had to be pasted until the command passed. */
async function linesNeeded(made: Project, command: string[], start = "") {
  const lines: string[] = [];
  for (;;) {
    const { code, stderr } = await pasted(made, [start, ...lines].join(" "), command);
    if (code === 0) return lines;
    expect(lineOf(stderr), stderr).toBeDefined();
    expect(lines.push(lineOf(stderr)!), stderr).toBeLessThan(3);
  }
}

async function serve() {
  const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return `127.0.0.1:${(server.address() as { port: number }).port}`;
}

const NAMES = [
  "it's",
  'a"b',
  "$(touch ran)",
  "`touch ran`",
  "';touch ran;'",
  "!! !$",
  "back\\",
  "-dash",
  "~",
  "=ls",
  "[a]?{b,c}",
  "#a;b&",
  "nested/\n';touch ran;'",
  "escape/\u001b[2J",
  "flip/\u202e",
  "star/*",
];

// A shell that reads its commands as a person's does, with history expansion.
test.for([
  ["sh", "-i"],
  ["bash", "--norc", "-i"],
  ["zsh", "-f", "-i"],
])("the line names the directories and runs nothing else in %s", async ([shell, ...options], t) => {
  if (spawnSync(shell!, ["-c", ":"]).error && !process.env.CI) t.skip();
  const made = project(Object.fromEntries(NAMES.map((name) => [`${name}/f`, "x"])));
  // Four siblings would be joined into their directory.
  for (let at = 0; at < NAMES.length; at += 3) {
    const names = NAMES.slice(at, at + 3);
    const { stderr } = await made.call(["run", "cat", ...names.map((name) => `./${name}/f`)]);
    const input = `printf '%s\\0' ${lineOf(stderr)} >words\n`;
    spawnSync(shell!, options, { cwd: made.cwd, env: made.env, input, detached: true } as object);
    const words = fs.readFileSync(`${made.cwd}/words`, "utf8").split("\0").slice(0, -1);
    const expected = names.map((name) => name.split("/")[0]!.replace(/^[-~]/, "./$&"));
    expect(words.toSorted()).toEqual(expected.flatMap((one) => ["--read", one]).toSorted());
    const ours = stderr.slice(stderr.indexOf("capward run:"));
    expect(ours.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    // Nor does a row, if it is pasted by mistake.
    const rows = ours.match(/(?<=^ {2}read ).*/gm)!.map((row) => `: ${row}\n`);
    spawnSync(shell!, ["-c", rows.join("")], { cwd: made.cwd, env: made.env });
  }
  expect(fs.existsSync(`${made.cwd}/ran`)).toBe(false);
});

test("one line allows files, new names, a host and bytes that are not UTF-8", async () => {
  const made = project({ "odd/keep": "", "out/keep": "" });
  fs.mkdirSync(Buffer.from(`${made.cwd}/odd/\xff`, "latin1"));
  fs.writeFileSync(Buffer.from(`${made.cwd}/odd/\xff/f`, "latin1"), "");
  const host = await serve();
  const script = `
    const attempt = (action) => { try { action() } catch { process.exitCode = 1 } };
    attempt(() => fs.readFileSync(Buffer.from("odd/\\xff/f", "latin1")));
    attempt(() => fs.readFileSync("../outside/secret"));
    attempt(() => fs.mkdtempSync("out/"));
    fetch("http://${host}").catch(() => (process.exitCode = 1));`;
  expect(await linesNeeded(made, [process.execPath, "-e", script])).toEqual([
    `--read ${made.top}/outside/secret --read odd --write out --connect ${host}`,
  ]);
});

test("nothing broad, secret or of the system's is proposed", async () => {
  const files = ["../home/.ssh/id", "../home/.config/tool/token", "../home/bin/x", ".env"];
  const made = project(Object.fromEntries(files.map((name) => [name, ""])));
  made.env.PATH = `${made.env.PATH}:${made.top}/home/bin`;
  fs.chmodSync(`${made.top}/outside/secret`, 0o600);
  const tries = {
    "cat ~/.ssh/id .env ../home/.config/tool/token": /~\/.ssh\/id {2}\(left out: may hold secrets/,
    "ls ../home ..; cat ../outside/secret": /home {2}\(left out: too broad[^]*left out: private/,
    "touch ../home/.rc ../home/bin/new; mktemp ../home/XXXXXX1":
      /your settings[^]*programs[^]*broad/,
  };
  for (const [script, reasons] of Object.entries(tries)) {
    const { stderr } = await made.sh([], script);
    expect(stderr).toMatch(reasons);
    expect(stderr).not.toMatch(/--(read|write)/);
  }
});

test("a secret is not called left out when a proposed directory holds it", async () => {
  const { stderr } = await project({ ".env": "" }).sh([], "cat a.txt .env");
  expect(lineOf(stderr)).toBe("--read .");
  expect(stderr).toContain("read .env  (may hold secrets, and the line below INCLUDES it)");
});

test("the list is short, and offers no flag against a deny or for what is hidden or missing", async () => {
  const many = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`many/${i}`, ""]));
  const { sh } = project({ ...many, shut: "", unseen: "" });
  const flags = ["--except", "shut", "--hide", "unseen"];
  const few = await sh(flags, "cat missing shut unseen 2>/dev/null; false");
  expect(few.stderr).toMatch(/read shut +\(denied/);
  expect(few.stderr).not.toMatch(/missing|unseen|--read/);
  const flood = await sh([], "cat $(seq -f many/%g 0 49) 2>/dev/null");
  expect(flood.stderr.split("\n").length).toBeLessThan(12);
  expect(flood.stderr).toMatch(/and 45 more/);
  expect(lineOf(flood.stderr)).toBe("--read many");
});

test("a test that fails under npm gets no flag", async () => {
  const registry = await serve();
  const made = project({
    "package.json": '{ "scripts": { "test": "node -e \\"process.exit(3)\\"" } }',
    ".npmrc": `registry=http://${registry}/`,
    "../home/.npmrc": "fund=false",
    "../home/.npm/_cacache/keep": "",
  });
  const { code, stderr } = await made.call(["run", "--write", ".", "--", "npm", "test"]);
  expect([code, lineOf(stderr)]).toEqual([3, undefined]);
  expect(stderr).toMatch(/refused only what programs usually do without/);
  const install = await made.call(["run", "--write", ".", "npm", "view", "x", "--fetch-retries=0"]);
  expect(lineOf(install.stderr)).toBe(`--connect ${registry}`);
});

test("a server that is stopped has not failed, whatever its exit code", async () => {
  const { cwd, env } = project();
  for (const [trap, code] of [
    ["", 130],
    ["process.on('SIGINT', () => process.exit(1));", 1],
  ]) {
    const script = `${trap} fs.readFile("a.txt", () => console.log("up")); setInterval(() => {}, 1e3)`;
    const args = [BIN, "run", process.execPath, "-e", script];
    const child = spawn(process.execPath, args, { cwd, env, detached: true });
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    await once(child.stdout, "data");
    process.kill(-child.pid!, "SIGINT");
    expect([(await once(child, "close"))[0], stderr]).toEqual([code, ""]);
  }
});

test("git gets its repository from a subdirectory, and its author from the home", async () => {
  const made = project({
    "sub/b": "",
    "../home/.gitconfig": "[user]\nname = A\nemail = a@example.com\nuseConfigOnly = true",
  });
  spawnSync("sh", ["-c", "git init -q && git add ."], { cwd: made.cwd, env: made.env });
  const commit = ["git", "commit", "-m", "first"];
  expect(await linesNeeded(made, commit, "--write .")).toEqual(["--read ~/.gitconfig"]);
  expect(await linesNeeded({ ...made, cwd: `${made.cwd}/sub` }, ["git", "status"])).toEqual([
    `--read ~/.gitconfig --read ${made.cwd}`,
  ]);
});

test("a server with dependencies needs one line, here or elsewhere", async () => {
  const made = project({
    "../tool/package.json": "{}",
    "../tool/node_modules/server/package.json": "{}",
    "../tool/node_modules/server/dist/main.js": 'require("sdk")',
    "../tool/node_modules/sdk/index.js": "",
    "src/main.js": 'require("sdk")',
    "node_modules/sdk/index.js": "",
  });
  expect(await linesNeeded(made, ["node", "src/main.js"])).toEqual(["--read ."]);
  expect(await linesNeeded(made, ["node", "../tool/node_modules/server/dist/main.js"])).toEqual([
    `--read ${made.top}/tool`,
  ]);
});

test("a random name is answered with its directory", async () => {
  const made = project({ "in/one.txt": "a" });
  const sed = ["sed", "-i", "s/a/b/", "in/one.txt"];
  expect(await linesNeeded(made, sed, "--write in/one.txt")).toEqual(["--write in"]);
});

test("a program that is passed over on PATH is named, with its flag", async () => {
  const made = project({
    "../home/.pyenv/shims/uname": '#!/bin/sh\nexec "${0%/*}/../versions/3/bin/uname"',
    "../home/.pyenv/versions/3/bin/uname": "#!/bin/sh\necho mine",
  });
  made.env.PATH = `${made.top}/home/.pyenv/shims:${made.env.PATH}`;
  const { stdout, stderr } = await pasted(made, "", ["uname"]);
  expect(stdout).toBe("Linux\n");
  expect(stderr).toMatch(/shims\/uname is first on PATH.* add --read ~\/.pyenv\n$/);
  expect(await pasted(made, "--read ~/.pyenv", ["uname"])).toEqual({
    code: 0,
    stdout: "mine\n",
    stderr: "",
  });
});

test("a script's interpreter is in the hint and in the learnt grant", async () => {
  const made = project({ "../venv/pyvenv.cfg": "", "../venv/bin/sh": fs.readFileSync("/bin/sh") });
  fs.writeFileSync(`${made.cwd}/go`, `#!${made.top}/venv/bin/sh\n:`, { mode: 0o755 });
  for (const command of [["./go"], ["sh", "-c", "./go"]])
    expect(await linesNeeded(made, command, "--read .")).toEqual([`--read ${made.top}/venv`]);
  fs.writeFileSync(`${made.top}/g.json`, (await made.call(["run", "--learn", "./go"])).stdout);
  expect((await made.call(["run", "--grant", "../g.json", "./go"])).code).toBe(0);
});

test("npx starts a project's `node` in our place, and an installation elsewhere does not", async () => {
  const { top, cwd, env } = project({
    "package.json": "{}",
    "node_modules/.bin/node": "#!/bin/sh\necho planted",
    "../global/keep": "",
  });
  for (const bin of [`${cwd}/node_modules/.bin`, `${top}/global`])
    fs.symlinkSync(BIN, `${bin}/capward`);
  const PATH = `${top}/global:${dirname(process.execPath)}:${env.PATH}`;
  const offline = { npm_config_offline: "true", npm_config_update_notifier: "false" };
  const start = (how: string) =>
    spawnSync("sh", ["-c", `${how} run --write . -- echo confined`], {
      cwd,
      env: { ...env, ...offline, PATH },
      encoding: "utf8",
    }).stdout;
  expect(start("npx capward")).toBe("planted\n");
  expect(start("capward")).toBe("confined\n");
});

test("a Unix socket is proposed only in the project, and is learnt anywhere", async () => {
  const made = project();
  const sockets = [`${made.cwd}/in.sock`, `${made.top}/outside/out.sock`];
  for (const socket of sockets) {
    const server = createServer().listen(socket);
    onTestFinished(() => void server.close());
    await once(server, "listening");
  }
  const [inside, outside] = sockets.map((socket) => [
    process.execPath,
    "-e",
    `net.connect(${JSON.stringify(socket)}, () => process.exit())`,
  ]);
  expect(await linesNeeded(made, inside!)).toEqual([`--connect unix:${sockets[0]}`]);
  const { stderr } = await pasted(made, "", outside!);
  expect(stderr).toContain(`connect unix:${sockets[1]}  (left out`);
  expect(lineOf(stderr)).toBeUndefined();
  fs.writeFileSync(`${made.top}/g.json`, (await pasted(made, "--learn", outside!)).stdout);
  expect((await pasted(made, "--grant ../g.json", outside!)).code).toBe(0);
});

test("UDP is listed, with no flag", async () => {
  const script = `dgram.createSocket("udp4").bind(0, "127.0.0.1")`;
  const { stderr } = await pasted(project(), "", [process.execPath, "-e", script]);
  expect(stderr).toMatch(/UDP.*\(no flag allows this\)/);
  expect(lineOf(stderr)).toBeUndefined();
});

test("a command that makes a terminal needs nothing for it in a learnt grant", async () => {
  const [made, command] = [project(), ["script", "-qec", "echo hi", "/dev/null"]];
  const { stdout } = await pasted(made, "--learn </dev/null", command);
  expect(stdout).not.toContain("/dev");
  fs.writeFileSync(`${made.top}/g.json`, stdout);
  expect(await pasted(made, "--grant ../g.json </dev/null", command)).toMatchObject({
    code: 0,
    stdout: "hi\r\n",
  });
});
