// A replica of a service, which does what the test that forked it asks. Its pool has no `error` listener.
import { once } from "node:events";
import { openSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { openStore } from "@capward/cluster";
import { authorize, claimRoot } from "@capward/core";
import { sandbox } from "@capward/sandbox";
import { fs, net } from "@capward/std";
import pg from "pg";

const base = claimRoot().grant("*");
const orphaned = () => process.exit(1);
const endings = {};
let store, held;

const commands = {
  started() {},
  async open(connection, options) {
    store = await openStore(new pg.Pool(connection), options);
  },
  async redeem(token) {
    held = await store.redeem(base, token);
  },
  issue: (grant, options) => store.issue(grant, options),
  use: () => authorize(held.cap, "env.read", "CI"),
  release: () => held.release(),

  /** Each use adds a byte to the file `tally`, which outlives this process. */
  async spend({ tally, most = Infinity, pause = false, die = false }) {
    const fd = openSync(tally, "a");
    for (let count = 0; count < most;) {
      try {
        await held.ready();
      } catch (error) {
        if (error.code === "ERR_CAP_EXHAUSTED") return;
        if (error.code !== "ERR_CAP_UNAVAILABLE") throw error;
        await sleep(10);
        continue;
      }
      // A use that `ready` has promised may only be refused because the lease ran out.
      if (tryUse(fd, ["ERR_CAP_UNAVAILABLE"])) count++;
      if (pause && count < most) await sleep(1);
    }
    if (die) process.kill(process.pid, "SIGKILL");
  },

  /** Never calls `ready`, and never ends. */
  async retry({ tally }) {
    const fd = openSync(tally, "a");
    for (;;) {
      while (tryUse(fd, ["ERR_CAP_EXHAUSTED", "ERR_CAP_UNAVAILABLE"]));
      await sleep(2);
    }
  },

  async openThings({ file, port, cwd }) {
    const stream = fs.createReadStream(held.cap, file);
    const socket = net.connect(held.cap, { host: "127.0.0.1", port });
    const child = sandbox.spawn(held.cap, "sh", ["-c", "echo up; exec sleep 600"], { cwd });
    for (const [name, thing] of Object.entries({ stream, socket, child })) {
      thing.on("error", () => {});
      thing.on("close", () => (endings[name] = thing.signalCode ?? "closed"));
    }
    await Promise.all([
      once(stream, "readable"),
      once(socket, "connect"),
      once(child.stdout, "data"),
    ]);
  },
  endings: () => endings,

  skewClock(ms) {
    const now = Date.now;
    Date.now = () => now() + ms;
  },
  /** Leaves the store and its pool as all that could keep this process alive. */
  leave() {
    process.off("disconnect", orphaned);
    process.channel.unref();
  },
};

function tryUse(fd, expected) {
  try {
    commands.use();
  } catch (error) {
    if (expected.includes(error.code)) return false;
    throw error;
  }
  writeSync(fd, ".");
  return true;
}

process.on("disconnect", orphaned);
process.on("message", async ({ number, name, args }) => {
  try {
    process.send({ number, value: await commands[name](...args) });
  } catch ({ code, message, stack }) {
    process.send({ number, error: { code, message, stack } });
  }
});
