import { describe, expect, test } from "vitest";
import { asEachUser, PYTHON } from "./setup.js";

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

const neighbour = (...owner: string[]) => [PYTHON, "-c", NEIGHBOUR, ...owner, PYTHON, "-c", REUSER];
const GRANT = { "../grant.json": JSON.stringify({ version: 1, allow: { fs: ["."] } }) };

asEachUser((project) => {
  test("unconfined, a program opens the terminals of others", async () => {
    expect(await project().exec(neighbour())).toMatchObject({ stdout: "opened opened\n" });
  });

  describe.for([
    ["typed flags", ["--write", "."]],
    ["no hints", ["--grant", "../grant.json", "--no-hints"]],
    ["an exception", ["--write", ".", "--except", "**/.env"]],
  ] as const)("with %s", ([, flags]) => {
    test("a command makes terminals and opens them", async () => {
      const { sh } = project({ ...GRANT, "own.py": OWN });
      const script = `${PYTHON} own.py; script -qc 'echo hi' /dev/null`;
      expect((await sh(flags, script)).stdout).toMatch(/^xxxy\n.*hi\r\n/s);
    });

    test("it opens no other, even with a number that was its own", async () => {
      const { exec, run } = project(GRANT);
      expect(await exec(neighbour(...run, ...flags, "--"))).toMatchObject({
        stdout: "refused refused\n",
      });
    });
  });
});
