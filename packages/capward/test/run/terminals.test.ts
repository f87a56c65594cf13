import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect } from "vitest";
import { BIN, project, test } from "./project.js";

const PYTHON = "/usr/bin/python3";

const OWN = `
import fcntl, os, pty
TIOCGPTPEER = 0x5441
master, first = os.openpty()
for end in first, os.open(os.ttyname(first), os.O_RDWR), fcntl.ioctl(master, TIOCGPTPEER, os.O_RDWR):
    os.write(end, b"x")
    print(os.read(master, 1).decode(), end="", flush=True)
pid, master = pty.fork()
if pid == 0:
    os.write(os.open("/dev/tty", os.O_RDWR), b"y")
    os.read(0, 1)
print(os.read(master, 1).decode())`;

// The command closes its terminals, and the test then makes its own, which take the same numbers.
const REUSER = `
import os, sys
ends = [os.openpty() for _ in range(8)]
names = [os.ttyname(end) for _, end in ends]
for pair in ends: [os.close(end) for end in pair]
print(*names, flush=True)
for name in input().split():
    try: os.open(name, os.O_RDWR | os.O_NOCTTY); print("opened")
    except PermissionError: print("refused")`;
const NEIGHBOUR = `
import os, subprocess, sys
earlier = os.ttyname(os.openpty()[1])
command = subprocess.Popen(sys.argv[1:], stdin=-1, stdout=-1, text=True)
closed = command.stdout.readline().split()
reused = [name for name in (os.ttyname(os.openpty()[1]) for _ in range(32)) if name in closed]
print(*command.communicate(f"{earlier} {reused[0]}\\n")[0].split())`;

async function neighbour(before: string[], { cwd, env }): Promise<string> {
  const args = ["-c", NEIGHBOUR, ...before, PYTHON, "-c", REUSER];
  return (await promisify(execFile)(PYTHON, args, { cwd, env, timeout: 50_000 })).stdout;
}

test("unconfined, a program opens the terminals of others", async () => {
  expect(await neighbour([], project())).toBe("opened opened\n");
});

describe.for([
  ["typed flags", ["--write", "."]],
  ["a saved grant", ["--grant", "../grant.json"]],
  ["an exception", ["--write", ".", "--except", "**/.env"]],
] as const)("with %s", ([, flags]) => {
  const files = { "../grant.json": JSON.stringify({ version: 1, allow: { fs: ["work"] } }) };

  test("a command makes terminals and opens them", async () => {
    const { call, sh } = project(files);
    expect(await call(["run", ...flags, "--", PYTHON, "-c", OWN])).toMatchObject({
      stdout: "xxxy\n",
    });
    const { stdout } = await sh([...flags], "script -qc 'echo hi' /dev/null");
    expect(stdout).toContain("hi\r\n");
  });

  test("it opens no other, even with a number that was its own", async () => {
    const owner = [process.execPath, BIN, "run", ...flags, "--"];
    expect(await neighbour(owner, project(files))).toBe("refused refused\n");
  });
});
