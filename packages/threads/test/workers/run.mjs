// Runs one of the jobs below, and posts its result.
import { parentPort, workerData } from "node:worker_threads";
import { once } from "node:events";
import { authorize, claimRoot, isCap, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { fs, subprocess } from "@capward/std";
import { startWorker, takeCaps } from "@capward/threads";

const { job, cells, paths, count } = workerData;
const take = () => takeCaps({ cap: "fs.read" }).cap;
function attempt(action) {
  try {
    return action() ?? "allowed";
  } catch (error) {
    return error.code;
  }
}
const use = (cap, target = "a") => attempt(() => authorize(cap, "fs.read", target));

const jobs = {
  roots: () => [attempt(claimRoot), attempt(testRoot), Object.keys(workerData)],
  takes: () =>
    [
      () => takeCaps({ other: "fs.read" }),
      () => takeCaps({ cap: "fs" }),
      () => isCap(take()),
      take,
    ].map(attempt),
  read(cap = take()) {
    return paths.map((path) => attempt(() => fs.readFileSync(cap, path, "utf8")));
  },
  uses: (cap = take()) => paths.map((path) => use(cap, path)),
  // Starts together with the others, and uses until it is refused.
  race(cap = take()) {
    Atomics.add(cells, 0, 1);
    while (Atomics.load(cells, 0) < count);
    let uses = 0;
    while (use(cap) === "allowed") uses++;
    return uses;
  },
  // Cell 1 is set once revoke() has returned. No use that starts after that may pass.
  busy(cap = take()) {
    parentPort.postMessage("looping");
    for (;;) {
      const wasRevoked = Atomics.load(cells, 1) === 1;
      try {
        authorize(cap, "fs.read");
        if (wasRevoked) return "used after revoke";
      } catch (error) {
        return error.message;
      }
    }
  },
  async twice(cap = take()) {
    parentPort.postMessage(use(cap));
    await once(parentPort, "message");
    return use(cap);
  },
  async open(cap = take()) {
    const opened = startUse(cap);
    opened.authorize({ permission: "fs.read" });
    const alive = setInterval(() => {}, 1000);
    const ended = new Promise((resolve) => opened.onEnd(resolve));
    parentPort.postMessage("open");
    const { code } = await ended;
    clearInterval(alive);
    return code;
  },
  async children() {
    const { cap, threads } = takeCaps({ cap: "process", threads: "process.thread" });
    if (workerData.depth > 0) {
      const options = {
        caps: { cap, threads },
        workerData: { ...workerData, depth: workerData.depth - 1 },
      };
      startWorker(threads, new URL(import.meta.url), options).on("message", (message) =>
        parentPort.postMessage(message),
      );
      return new Promise(() => {});
    }
    for (let i = 0; i < count; i++) {
      const { pid } = subprocess.spawn(cap, "sleep", ["60"]);
      if (i === 0) parentPort.postMessage(pid);
    }
    if (workerData.next === "spins") for (;;);
    if (workerData.next === "exits") process.exit();
    return new Promise(() => {});
  },
  async nested() {
    const { cap, threads } = takeCaps({ cap: "fs.read", threads: "process.thread" });
    const inner = startWorker(threads, new URL(import.meta.url), {
      caps: { cap },
      workerData: { job: "uses", paths },
    });
    const [[result]] = await Promise.all([once(inner, "message"), once(inner, "exit")]);
    return result;
  },
};
parentPort.postMessage(await jobs[job]());
