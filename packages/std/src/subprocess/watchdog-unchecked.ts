// A timer cannot fire while its thread is blocked, so children's deadlines are also kept by a thread
// that does nothing else. It starts with the first child that has one.
import type { ChildProcess } from "node:child_process";
import type { Worker } from "node:worker_threads";
import { IS_BUN, IS_DENO } from "../runtime.js";

/** Lets an owner that is not blocked act first. */
const GRACE_MS = 10;
const RETRY_MS = 1000;

interface Order {
  readonly id: number;
  /** Negated for the whole group. */
  readonly target: number;
  readonly signal: string;
  /** In milliseconds of `hrtime`, which all threads share. */
  readonly due: number;
  /** Set once the child has been collected, after which its number may be another's. */
  readonly collected: Int32Array;
}

// Node collects several children before it tells of the first, so Linux is asked as well.
const PROGRAM = `
const timers = new Map();
function isStranger(pid) {
  try {
    const stat = require("node:fs").readFileSync("/proc/" + pid + "/stat", "latin1");
    return stat.slice(stat.lastIndexOf(")")).split(" ")[2] !== require("node:fs").readlinkSync("/proc/self");
  } catch {
    return false;
  }
}
function keep(order) {
  const ms = order.due - Number(process.hrtime.bigint()) / 1e6;
  if (ms > 0) return timers.set(order.id, setTimeout(keep, Math.min(Math.ceil(ms), 2 ** 31 - 1), order));
  timers.delete(order.id);
  if (isStranger(Math.abs(order.target)) || Atomics.load(order.collected, 0)) return;
  try {
    process.kill(order.target, order.signal);
  } catch {}
}
require("node:worker_threads").parentPort.on("message", (message) => {
  if (typeof message !== "number") return keep(message);
  clearTimeout(timers.get(message));
  timers.delete(message);
});`;

const orders = new Set<Order>();
let watchdog: Worker | undefined;
let retry: NodeJS.Timeout | undefined;
let lastId = 0;

/** Without a thread, the owner's own timer is all that there is until another try succeeds. */
function tryLater(): void {
  watchdog = undefined;
  clearTimeout(retry);
  retry = setTimeout(startWatchdog, RETRY_MS).unref();
}

function startWatchdog(): void {
  if (watchdog || orders.size === 0) return;
  try {
    const threads = process.getBuiltinModule("node:worker_threads");
    const bare = { eval: true, env: {}, execArgv: [], stdout: true, stderr: true };
    const worker = new threads.Worker(PROGRAM, bare);
    worker.on("error", () => undefined).once("exit", tryLater);
    worker.unref();
    for (const order of orders) worker.postMessage(order);
    watchdog = worker;
  } catch {
    tryLater();
  }
}

/** Sends the signal in `ms`, whatever this thread is doing, unless the child has exited. */
export function signalAfter(ms: number, child: ChildProcess, target: number, signal: string): void {
  // Their workers take other options.
  if (IS_BUN || IS_DENO) return;
  const due = Number(process.hrtime.bigint()) / 1e6 + ms + GRACE_MS;
  const collected = new Int32Array(new SharedArrayBuffer(4));
  const order = { id: ++lastId, target, signal, due, collected };
  orders.add(order);
  if (watchdog) watchdog.postMessage(order);
  else startWatchdog();
  child.once("exit", () => {
    Atomics.store(collected, 0, 1);
    orders.delete(order);
    watchdog?.postMessage(order.id);
  });
}
