import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";
import { BIN, project, test } from "./project.js";

// SIGUSR2 follows the same way as a second SIGINT would, and so closes the count.
const COUNTER = `
  let count = 0;
  process.on("SIGINT", () => console.log("heard", ++count));
  process.on("SIGUSR2", () => setTimeout(() => process.exit(count), 100));
  setInterval(() => {}, 1000);
  console.log("ready", process.stdin.isTTY);`;

const TERMINAL = `
import os, pty, signal, sys
pid, terminal = pty.fork()
if pid == 0: os.execv(sys.argv[2], sys.argv[2:])
seen = b""
def wait_for(text):
    global seen
    while text.encode() not in seen: seen += os.read(terminal, 1000)
wait_for("ready true")
for count, way in enumerate(sys.argv[1].split(), 1):
    os.write(terminal, b"\\x03") if way == "key" else os.kill(pid, signal.SIGINT)
    if "-e" in sys.argv:
        wait_for(f"heard {count}")
        # Lets capward run finish with this signal, which the system would merge with the next.
        os.kill(pid, signal.SIGUSR1)
        wait_for(f"passed {count}")
if "-e" in sys.argv: os.kill(pid, signal.SIGUSR2)
print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;

async function inTerminal(ways: string, command: string[]): Promise<number> {
  const { cwd, env } = project();
  const args = ["-c", TERMINAL, ways, process.execPath, BIN, "run", "--", ...command];
  return Number((await promisify(execFile)("python3", args, { cwd, env, timeout: 50_000 })).stdout);
}

test("in a terminal, each Ctrl-C and each SIGINT for capward reaches the command once", async () => {
  const script = `${COUNTER} process.on("SIGUSR1", () => console.log("passed", count));`;
  expect(await inTerminal("key kill key", [process.execPath, "-e", script])).toBe(3);
});

test("Ctrl-C ends a command with 130", async () => {
  expect(await inTerminal("key", ["sh", "-c", "test -t 0 && echo ready true; exec sleep 60"])).toBe(
    130,
  );
});

test.for([
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const)("%s ends the command with %i, and all that it started", async ([signal, code]) => {
  const { cwd, env } = project();
  const args = [BIN, "run", "--", "sh", "-c", "sleep 600 & echo ready; exec sleep 600"];
  const child = spawn(process.execPath, args, { cwd, env });
  await once(child.stdout, "data");
  child.kill(signal);
  // The background sleep holds the pipe, which therefore ends only when that has.
  const [, [exit]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect(exit).toBe(code);
});

test("a signal for the group and one for capward, heard in the other order, each arrive once", async () => {
  const { cwd, env } = project();
  const script = `${COUNTER.replace("SIGINT", "SIGTERM")} process.on("SIGUSR1", () => console.log("passed"));`;
  const args = [BIN, "run", "--", process.execPath, "-e", script];
  const child = spawn(process.execPath, args, { cwd, env, detached: true });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  const said = (words) => expect.poll(() => output, { timeout: 15_000 }).toContain(words);
  await said("ready");
  // The group's signal, sent to each member in turn, so that capward gets the other one first.
  const children = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8").trim();
  const groupOf = (pid) => Number(readFileSync(`/proc/${pid}/stat`, "utf8").split(" ")[4]);
  for (const pid of children.split(" "))
    if (groupOf(pid) === child.pid) process.kill(Number(pid), "SIGTERM");
  await said("heard 1");
  child.kill("SIGUSR1");
  await said("passed");
  child.kill("SIGTERM");
  child.kill("SIGUSR2");
  expect((await once(child, "exit"))[0]).toBe(1);
});
