// Ends a capability at every point in the life of each kind of resource.
import { testRoot } from "@capward/core/testing";
import { combine } from "@capward/core";
import { revocable } from "@capward/runtime";
import fc from "fast-check";
import { errorMonitor } from "node:events";
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { setImmediate as turn } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { hosts, programs } from "../../src/index.js";
import { LIVES } from "./lives.js";
import { resolveLocally } from "./servers.js";

const root = testRoot();
const granted = combine(
  root.grant("net").within(hosts("127.0.0.1", "app.test")),
  root.grant("process.spawn").within(programs("cat")),
);

/** The sockets, pipes and children of this process. */
function held() {
  const descriptors = readdirSync("/proc/self/fd").flatMap((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return [];
    }
  });
  const children = readFileSync(`/proc/self/task/${process.pid}/children`, "utf8").split(" ");
  return [...descriptors.filter((name) => name.startsWith("socket:")), ...children];
}

/** Ends the capability at the `at`th event, or some ticks after it. Gives the number of events. */
async function run(life, { at, delays, listens, host }) {
  const { cap, revoke } = revocable(granted);
  const before = new Set(held());
  const faults: string[] = [];
  const stopped = deferred();
  let events = 0;
  let isEnded = false;
  const end = ([delay, ...rest]) => {
    if (delay) return delay(() => end(rest as any));
    isEnded = true;
    revoke();
    stopped.resolve(undefined);
  };
  const point = () => events++ === at && end(delays);
  const heard = (error) => error?.code === "ERR_CAP_REVOKED" || faults.push(`error: ${error}`);
  const crashed = (error) => faults.push(`uncaught: ${error?.stack}`);
  process.on("uncaughtException", crashed).on("unhandledRejection", crashed);

  const scene = {
    cap,
    host,
    point,
    heard,
    /** Bytes say whether they were written before the end or after it. */
    word: () => (isEnded ? "!" : "."),
    peerGot: (bytes) => String(bytes).includes("!") && faults.push("a late byte went out"),
    holderGot: (bytes) => String(bytes).includes("!") && faults.push("a late byte came in"),
    done: () => at === Infinity && end([] as any),
    watch(emitter, ...names) {
      for (const name of [...names, "close"]) emitter.on(name, point);
      return emitter.on(listens ? "error" : errorMonitor, heard);
    },
  };
  life(scene);
  point();
  // A life can have fewer events than the one that was counted.
  const limit = at === Infinity ? undefined : setTimeout(() => end([] as any), 300);
  await stopped.promise;
  clearTimeout(limit);
  for (let i = 0; i < 4; i++) await turn();
  await vi
    .waitFor(() => expect(held().filter((one) => !before.has(one))).toEqual([]), {
      timeout: 5000,
      interval: 2,
    })
    .finally(() => process.off("uncaughtException", crashed).off("unhandledRejection", crashed));
  expect(faults).toEqual([]);
  return events;
}

function deferred() {
  let resolve;
  return { promise: new Promise((given) => (resolve = given)), resolve };
}

const DELAYS = { tick: process.nextTick, microtask: queueMicrotask, turn: setImmediate };

test.runIf(existsSync(`/proc/self/task/${process.pid}/children`)).each(Object.keys(LIVES))(
  "%s: no ending crashes, leaks or lets a byte through",
  async (kind) => {
    resolveLocally("app.test");
    const life = await LIVES[kind]();
    for (const host of kind.startsWith("child") ? [""] : ["127.0.0.1", "app.test"]) {
      const events = await run(life, { at: Infinity, delays: [], listens: true, host });
      expect(events).toBeGreaterThan(1);
      const property = fc.asyncProperty(
        fc.nat(events - 1),
        fc.array(fc.constantFrom(...Object.keys(DELAYS)), { maxLength: 6 }),
        fc.boolean(),
        async (at, names, listens) => {
          await run(life, { at, delays: names.map((name) => DELAYS[name]), listens, host });
        },
      );
      const everyEvent = Array.from({ length: events }, (_, at) =>
        [[], ["tick"], ["microtask"], ["turn"]].flatMap((names) => [
          [at, names, false],
          [at, names, true],
        ]),
      ).flat() as any;
      await fc.assert(property, {
        seed: Number(process.env.CAPWARD_SEED ?? 1),
        examples: everyEvent,
        numRuns: everyEvent.length + 30,
        endOnFailure: true,
      });
    }
  },
);
