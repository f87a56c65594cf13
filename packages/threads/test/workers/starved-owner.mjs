// Starts a worker with only so many descriptors free, and prints what came of each attempt.
import { closeSync, openSync, readdirSync } from "node:fs";
import { isMainThread, parentPort } from "node:worker_threads";
import { allows, claimRoot } from "@capward/core";
import { limited } from "@capward/runtime";
import { hosts } from "@capward/std";
import { startWorker, takeCaps } from "@capward/threads";

function takeAllBut(free) {
  const taken = [];
  try {
    for (;;) taken.push(openSync("/dev/null"));
  } catch {
    taken.splice(0, free).forEach((fd) => closeSync(fd));
  }
  return () => taken.forEach((fd) => closeSync(fd));
}

const descriptors = () => readdirSync("/proc/self/fd").length;

async function attempt(free, start) {
  const before = descriptors();
  const giveBack = takeAllBut(free);
  let outcome;
  const failed = (error) => (outcome = `${error.code}: ${error.message}`);
  try {
    const worker = start();
    worker.on("message", (answer) => (outcome = answer)).on("error", failed);
    await new Promise((resolve) => worker.once("exit", resolve));
  } catch (error) {
    failed(error);
  }
  giveBack();
  return { outcome, left: Math.max(0, descriptors() - before) };
}

if (isMainThread) {
  const root = claimRoot();
  const web = root.grant("net.connect").within(hosts("127.0.0.1:1"));
  // A worker's output is piped to these, and libuv opens a spare descriptor with its first stream.
  for (const stream of [process.stdout, process.stderr]) stream.write("");
  const results = [];
  for (const free of JSON.parse(process.argv[2])) {
    const { cap, remaining } = limited(root.grant("process.thread"), { uses: 9 });
    const ours = await attempt(free, () =>
      startWorker(cap, new URL(import.meta.url), { caps: { web } }),
    );
    results.push({ free, ...ours, charged: 9 - remaining() });
  }
  console.log(JSON.stringify(results));
} else {
  const { web } = takeCaps({ web: "net.connect" });
  parentPort.postMessage(
    ["127.0.0.1:1", "127.0.0.1:2"].map((to) => allows(web, "net.connect", to)).join(),
  );
}
