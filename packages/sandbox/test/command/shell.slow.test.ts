import { existsSync, mkdirSync, chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { asEachUser, PYTHON } from "./setup.js";

const quoted = (words: string[]) => words.map((word) => `'${word}'`).join(" ");

const PARENT = `
import os, socket, sys
ours, theirs = socket.socketpair()
for fd, source in {30: theirs.fileno(), 31: os.open("..", 0), 32: os.open("a.txt", os.O_PATH), 33: os.open("a.txt", 0)}.items():
    os.dup2(source, fd)
os.execvp(sys.argv[1], sys.argv[1:])`;

const SHELL = `
import os, pty, sys
pid, terminal = pty.fork()
if pid == 0: os.execvpe("bash", ["bash", "--norc", "--noediting", "-i"], {**os.environ, "PS1": "prompt>"})
seen = b""
for keys, text in zip(sys.argv[1::2], sys.argv[2::2]):
    os.write(terminal, keys.encode())
    while text.encode() not in seen: seen += os.read(terminal, 1000)
    seen = seen.split(text.encode(), 1)[1]
os.write(terminal, b"exit\\n")
os.waitpid(pid, 0)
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

asEachUser((project) => {
  test.skipIf(!process.env.CI && !existsSync("/bin/zsh"))(
    "zsh has a place for a here-string",
    async () => {
      expect(await project().sh([], "zsh -c 'cat <<< hi'")).toMatchObject({ stdout: "hi\n" });
    },
  );

  test("a long TMPDIR leaves room for a socket's path", async () => {
    const { top, run, exec } = project();
    const TMPDIR = `${top}/`.padEnd(63, "t");
    mkdirSync(TMPDIR, { recursive: true });
    chmodSync(TMPDIR, 0o777);
    const script = "import multiprocessing as m; print(m.Manager().list([1]))";
    const words = [...run, "--read", ".", "--", PYTHON, "-c", script];
    expect(await exec(words, { TMPDIR })).toMatchObject({ stdout: "[1]\n" });
  });

  test("files and pipes that the shell passes are inherited", async () => {
    const { run, exec } = project();
    const script = `'cat "$0" - /dev/fd/16 <&3; echo out >&7; echo no >/dev/fd/3; true'`;
    const line = `${quoted(run)} -- sh -c ${script} <(echo hi) 3<a.txt 7>made 16<a.txt; cat made a.txt`;
    expect(await exec(["bash", "--norc", "-c", line])).toMatchObject({ stdout: "hi\naaout\na" });
  });

  test("sockets, directories and the owner's own descriptors are not", async () => {
    const { run, exec } = project({ "opens.cjs": 'require("fs").openSync("../home/.rc")' });
    const list = ["sh", "-c", "for n in $(seq 3 99); do test -e /dev/fd/$n && echo $n; done; true"];
    const owner = [...run.toSpliced(1, 0, "-r", "./opens.cjs"), "--"];
    expect((await exec([PYTHON, "-c", PARENT, ...list])).stdout).toContain("30\n31\n32\n33\n");
    expect((await exec([PYTHON, "-c", PARENT, ...owner, ...list])).stdout).toBe("33\n");
  });

  test.for([
    ["reads the key itself", `RUN --read . -- ${PYTHON} editor.py`],
    ["does so below a wrapper", `sh -c "RUN --read . -- ${PYTHON} editor.py; exit"`],
    ["leaves it to the terminal", `RUN -- sh -c 'echo rea""dy; read a; echo got $a'`],
  ] as const)("Ctrl-Z and fg work for a program that %s", async ([, line]) => {
    const { run, exec } = project({ "editor.py": EDITOR });
    const steps = [
      ["", "prompt>"],
      [`${line.replace("RUN", quoted(run))}\n`, "ready"],
      ["\x1a", "Stopped"],
      ["", "prompt>"],
      ["fg\n", "capward.mjs"],
      ["more\n", "got more"],
      ["", "prompt>"],
      ["echo status $?\n", "status 0"],
    ];
    expect(await exec([PYTHON, "-c", SHELL, ...steps.flat()])).toMatchObject({ stdout: "done\n" });
  });
});
