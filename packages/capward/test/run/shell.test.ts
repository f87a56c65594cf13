import { execFile, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { promisify } from "node:util";
import { expect } from "vitest";
import { BIN, project, test } from "./project.js";

const RUN = `'${process.execPath}' '${BIN}' run`;
const PYTHON = "/usr/bin/python3";
const has = (program: string) => !!process.env.CI || !spawnSync(program, ["--version"]).error;

async function output(file: string, args: string[], { cwd, env }, more = {}): Promise<string> {
  const options = { cwd, env: { ...env, ...more }, timeout: 50_000 };
  return (await promisify(execFile)(file, args, options)).stdout;
}

test.skipIf(!has("zsh"))("zsh finds a place for a here-string", async () => {
  const { call } = project();
  expect((await call(["run", "--", "zsh", "-c", "cat <<< hi"])).stdout).toBe("hi\n");
});

test("a long TMPDIR leaves room for a socket's path", async () => {
  const made = project();
  const TMPDIR = `${made.top}/`.padEnd(63, "t");
  mkdirSync(TMPDIR, { recursive: true });
  const script = "import multiprocessing as m; print(m.Manager().list([1]))";
  const args = [BIN, "run", "--read", ".", "--", PYTHON, "-c", script];
  expect(await output(process.execPath, args, made, { TMPDIR })).toBe("[1]\n");
});

test("files and pipes that the shell passes are inherited", async () => {
  const script = `'cat "$0" - /dev/fd/16 <&3; echo out >&7; echo no >/dev/fd/3; true'`;
  const line = `${RUN} -- sh -c ${script} <(echo hi) 3<a.txt 7>made 16<a.txt; cat made a.txt`;
  expect(await output("bash", ["-c", line], project())).toBe("hi\naaout\na");
});

test("sockets, directories and the owner's own descriptors are not", async () => {
  const made = project({ "opens.cjs": 'require("fs").openSync("../outside/secret")' });
  const parent = `
import os, socket, sys
ours, theirs = socket.socketpair()
for fd, source in {30: theirs.fileno(), 31: os.open("..", 0), 32: os.open("a.txt", os.O_PATH), 33: os.open("a.txt", 0)}.items():
    os.dup2(source, fd)
os.execvp(sys.argv[1], sys.argv[1:])`;
  const list = ["sh", "-c", "for n in $(seq 3 99); do test -e /dev/fd/$n && echo $n; done; true"];
  const owner = [process.execPath, "-r", "./opens.cjs", BIN, "run", "--"];
  expect(await output(PYTHON, ["-c", parent, ...list], made)).toContain("30\n31\n32\n33\n");
  expect(await output(PYTHON, ["-c", parent, ...owner, ...list], made)).toBe("33\n");
});

const SHELL = `
import os, pty, sys
pid, terminal = pty.fork()
if pid == 0: os.execvpe("bash", ["bash", "--norc", "-i"], {**os.environ, "PS1": "prompt>"})
seen = b""
for keys, text in zip(sys.argv[1::2], sys.argv[2::2]):
    os.write(terminal, keys.encode())
    while text.encode() not in seen: seen += os.read(terminal, 1000)
    seen = seen.split(text.encode(), 1)[1]
print("done")`;

// As an editor does, it reads the key itself and stops its group.
const EDITOR = `
import os, signal, termios, tty
before = termios.tcgetattr(0)
tty.setraw(0)
print("ready", flush=True)
os.read(0, 1)
termios.tcsetattr(0, termios.TCSANOW, before)
os.kill(0, signal.SIGTSTP)
print("got", input())`;

test.for([
  ["reads the key itself", `${RUN} --read . -- ${PYTHON} editor.py`],
  ["does so below a wrapper", `sh -c "${RUN} --read . -- ${PYTHON} editor.py; exit"`],
  ["leaves it to the terminal", `${RUN} -- sh -c 'echo rea""dy; read a; echo got $a'`],
])("Ctrl-Z and fg work for a program that %s", async ([, line]) => {
  const steps = [
    ["", "prompt>"],
    [`${line}\n`, "ready"],
    ["\x1a", "Stopped"],
    ["", "prompt>"],
    ["fg\n", "capward.js"],
    ["more\n", "got more"],
    ["", "prompt>"],
    ["echo status $?\n", "status 0"],
  ];
  const made = project({ "editor.py": EDITOR });
  expect(await output(PYTHON, ["-c", SHELL, ...steps.flat()], made)).toBe("done\n");
});
