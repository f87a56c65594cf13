// Fails each acquisition in turn as a child starts and ends: short-owner.mjs SEED confined|plain|spawnSync|execFileSync
// Prints, for each run, what was failed and what came of it.
import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { constants } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { claimRoot, combine } from "@capward/core";
import { limited, revocable } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { dir, subprocess } from "@capward/std";

const seed = Number(process.argv[2]);
const STARTERS = {
  confined: sandbox.execFile,
  plain: subprocess.execFile,
  async spawnSync(...args) {
    const { error, stdout } = subprocess.spawnSync(...args);
    if (error) throw error;
    return { stdout };
  },
  execFileSync: async (...args) => ({ stdout: subprocess.execFileSync(...args) }),
};
const kind = process.argv[3];
let turn = 0;
const pick = (list) => list[(seed + turn++) % list.length];
const root = claimRoot();
const { openSync, readdirSync, readFileSync } = fs;

/** How many more acquisitions succeed, and the one that then failed. */
let [countdown, failed] = [Infinity, undefined];
function failing(object, name, codes) {
  const real = object[name];
  object[name] = (...args) => {
    if (countdown-- !== 0) return real(...args);
    const code = pick(codes);
    failed = { name, code };
    const error = Object.assign(new Error(code), { code, errno: -constants.errno[code] });
    if (object === fs.promises) return Promise.reject(error);
    if (name === "spawnSync") return { error, pid: 0 };
    if (name !== "spawn" || code === "ENOMEM") throw error;
    // Node reports this one as an event, as it does a missing program.
    const child = real("/proc/self/missing", [], args[2]);
    return child.prependListener("error", (given) => Object.assign(given, { code }));
  };
}
failing(fs, "openSync", ["EMFILE", "ENFILE"]);
failing(fs, "mkdtempSync", ["ENOSPC"]);
failing(fs, "mkdirSync", ["ENOSPC"]);
failing(fs, "writeFileSync", ["ENOSPC"]);
failing(fs.promises, "rm", ["EMFILE"]);
for (const name of ["spawn", "spawnSync", "execFileSync"])
  failing(childProcess, name, ["EAGAIN", "ENOMEM"]);
syncBuiltinESMExports();

const holdings = () =>
  JSON.stringify({
    descriptors: readdirSync("/proc/self/fd").length,
    children: readFileSync(`/proc/self/task/${process.pid}/children`, "utf8"),
    directories: readdirSync(process.env.TMPDIR),
  });

const SCRIPT = "echo >ran; echo >$TMPDIR/used; { echo >../outside; } 2>&-; echo done";
async function run(hinder) {
  const before = holdings();
  const budget = limited(root.grant("process.spawn"), { uses: 1 });
  const { cap } = revocable(combine(budget.cap, root.grant("fs").within(dir("."))));
  const script = kind === "confined" ? SCRIPT : "echo >ran; echo done";
  const relieve = hinder();
  const outcome = await STARTERS[kind](cap, "/bin/sh", ["-c", script]).then(
    ({ stdout }) => String(stdout).trim(),
    (error) => error.code,
  );
  const cause = relieve();
  for (let i = 0; i < 1000 && holdings() !== before && cause; i++) await pause(10);
  const [ran, escaped] = ["ran", "../outside"].map((path) => fs.existsSync(path));
  fs.rmSync("ran", { force: true });
  const left = holdings() === before ? "nothing" : `${before} became ${holdings()}`;
  return { cause, outcome, ran, escaped, charged: budget.remaining() === 0, left };
}

const failAfter = (count) => () => {
  [countdown, failed] = [count, undefined];
  return () => ((countdown = Infinity), failed);
};

/** Real shortage, which also reaches the calls that do not go through Node. */
const leaveFree = (spare) => () => {
  const taken = [];
  try {
    for (;;) taken.push(openSync("/dev/null"));
  } catch {
    taken.splice(0, spare).forEach((fd) => fs.closeSync(fd));
  }
  return () => (taken.forEach((fd) => fs.closeSync(fd)), { name: "limit", code: "EMFILE" });
};

// Node keeps a descriptor from its first spawn.
await new Promise((resolve) => childProcess.spawn("/bin/true").on("close", resolve));
const cold = await run(leaveFree(0));
await run(failAfter(Infinity));
const runs = [cold];
for (let i = 0, last; (last = await run(failAfter(i))).cause; i++) runs.push(last);
for (let spare = 0; spare < 64 && (spare === 0 || !runs.at(-1).ran); spare++)
  runs.push(await run(leaveFree(spare)));
console.log(JSON.stringify(runs));
