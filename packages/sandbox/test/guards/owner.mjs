// An owner for a test to stall, kill or starve: owner.mjs ROLE MODE PROBE ATTEMPT
import { once } from "node:events";
import * as fs from "node:fs";
import { dirname } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { sandbox } from "@capward/sandbox";
import { capFor } from "./modes.mjs";

const [role, mode, probe, attempt] = process.argv.slice(2);
const cap = capFor(mode, process.cwd(), [dirname(probe)]);
const env = { ...process.env };
const run = (options, file = probe) => sandbox.execFile(cap, file, [attempt], { env, ...options });
const failure = (work) =>
  work.then(
    () => "ok",
    (error) => error.signal ?? error.code,
  );
const ending = (child) =>
  new Promise((resolve) =>
    child.on("error", () => {}).on("close", (code, signal) => resolve(signal ?? code)),
  );

function holdings() {
  const tasks = fs.readdirSync("/proc/self/task");
  const children = tasks.map((task) => fs.readFileSync(`/proc/self/task/${task}/children`, "utf8"));
  return {
    descriptors: fs.readdirSync("/proc/self/fd").length,
    children: children.join(""),
    directories: fs.readdirSync(process.env.TMPDIR),
  };
}

async function around(work) {
  await run();
  const before = holdings();
  const result = await work();
  // A start that throws is cleared up after it has returned.
  const isSettled = () => JSON.stringify(holdings()) === JSON.stringify(before);
  for (let i = 0; i < 500 && !isSettled(); i++) await pause(10);
  console.log(JSON.stringify({ before, after: holdings(), result }));
}

const ENDINGS = {
  plain: () => failure(run()),
  detached: () => failure(run({ detached: true })),
  missing: () => failure(run({}, "./missing")),
  unrunnable: () => failure(run({}, "./garbage")),
  nowhere: () => failure(run({ cwd: "missing" })),
  notDirectory: () => failure(run({ cwd: "plain" })),
  badOption: () => failure(run({ timeout: -1 })),
  aborted: () => failure(run({ signal: AbortSignal.abort() })),
  timedOut: () => failure(sandbox.execFile(cap, "/bin/sleep", ["90"], { timeout: 100 })),
  killed() {
    const child = sandbox.spawn(cap, "/bin/sleep", ["90"]);
    child.kill();
    return ending(child);
  },
};

const ROLES = {
  plain: () => sandbox.spawn(cap, probe, [attempt], { env }).stdout.pipe(process.stdout),
  async worker() {
    const worker = new Worker(import.meta.filename, { argv: ["plain", mode, probe, attempt] });
    await once(process.stdin, "data");
    await worker.terminate();
    const links = fs.readdirSync("/proc/self/fd").map((fd) => `/proc/self/fd/${fd}`);
    const names = links.filter(fs.existsSync).map((link) => fs.readlinkSync(link));
    console.log(JSON.stringify(names.filter((name) => /seccomp|landlock/.test(name))));
  },
  async inheriting() {
    const stdio = ["ignore", "inherit", "inherit", "ignore", "pipe", "ignore", "ignore"];
    await ending(sandbox.spawn(cap, probe, [attempt], { stdio }));
  },
  runs: () =>
    around(async () => {
      fs.writeFileSync("garbage", "", { mode: 0o755 });
      const kinds = Object.entries(ENDINGS);
      const seen = new Set();
      for (let i = 0; i < Number(env.RUNS); i += kinds.length)
        await Promise.all(kinds.map(async ([kind, one]) => seen.add(`${kind} ${await one()}`)));
      return [...seen].sort((a, b) => a.localeCompare(b));
    }),
  // Leaves one more descriptor free each time, so that every step of a start has its turn to fail.
  starved: () =>
    around(async () => {
      const results = [];
      for (let spare = 0; results.at(-1) !== "ok" && spare < 64; spare++) {
        const taken = [];
        try {
          for (;;) taken.push(fs.openSync("/dev/null"));
        } catch {
          taken.splice(0, spare).forEach((fd) => fs.closeSync(fd));
        }
        results.push(await failure(run()));
        taken.forEach((fd) => fs.closeSync(fd));
      }
      return results;
    }),
  // The probe speaks after each part of the flood, and waits while the owner measures itself.
  async flooded() {
    let turns = 0;
    const timer = setInterval(() => turns++);
    const child = sandbox.spawn(cap, probe, [attempt], { env });
    const samples = [];
    child.stdout.on("data", (chunk) => {
      if (!String(chunk).startsWith("sample")) return;
      globalThis.gc();
      globalThis.gc();
      const { heapUsed, external } = process.memoryUsage();
      samples.push({ turns, bytes: heapUsed + external, descriptors: holdings().descriptors });
      child.stdin.write("x");
    });
    await ending(child);
    clearInterval(timer);
    console.log(JSON.stringify(samples));
  },
};

await ROLES[role]();
