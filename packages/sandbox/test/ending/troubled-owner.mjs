// Starts a child with a stray, prints their ids, and gets into trouble: TROUBLE LIFETIME_MS [plain]
import { once } from "node:events";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { isMainThread, workerData } from "node:worker_threads";
import { claimRoot, combine } from "@capward/core";
import { expiring, limited, revocable } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { dir, subprocess } from "@capward/std";
import { takeCaps, startWorker } from "@capward/threads";

const [trouble, lifetime, plain] = isMainThread ? process.argv.slice(2) : workerData;
const SCRIPT = `setsid sh -c 'echo $PPID $$; exec sleep 120 >&- 2>&-' & exec sleep 120`;
const say = (line) => fs.writeSync(1, `${line}\n`);
const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120_000);

async function start(cap) {
  const child = (plain ? subprocess : sandbox).spawn(cap, "/bin/sh", ["-c", SCRIPT], {
    detached: Boolean(plain),
  });
  say(String((await once(child.stdout, "data"))[0]).trim());
  return child;
}

function failSweeps(times) {
  const { readSync } = fs;
  fs.readSync = (...args) => {
    if (times-- > 0) throw Object.assign(new Error("no memory"), { code: "ENOMEM" });
    return readSync(...args);
  };
  syncBuiltinESMExports();
  return () => times <= 0;
}

async function main() {
  const root = claimRoot();
  const programs = root.grant("process.spawn");
  if (trouble === "Blocked") {
    const started = start(expiring(programs, { ms: Number(lifetime) }).cap);
    return started.then(block, (error) => say(error.code));
  }
  const told = once(process.stdin, "data");
  // The start itself draws nothing from this part, whose files the owner serves.
  const files = revocable(limited(root.grant("fs.write").within(dir(".")), { uses: 9 }).cap);
  const cap = combine(programs, files.cap);
  if (trouble === "BlockedWorker") {
    const options = { caps: { cap }, workerData: [trouble] };
    startWorker(root.grant("process.thread"), import.meta.filename, options);
    return told.then(files.revoke);
  }
  const child = await start(cap);
  await told;
  const wasTried = trouble === "SweepFails" ? failSweeps(4) : () => true;
  // It stops there, so that nothing which it does later can hide a survivor.
  child.on("close", () => (say(wasTried() ? "closed" : "closed with no sweep"), block()));
  files.revoke();
}

await (isMainThread
  ? main()
  : start(takeCaps({ cap: ["process.spawn", "fs.write"] }).cap).then(block));
