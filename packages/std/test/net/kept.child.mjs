// Prints how many bytes of heap each repetition of one way to use a capability leaves behind.
import { once } from "node:events";
import http from "node:http";
import { devNull } from "node:os";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { claimRoot, startUse } from "@capward/core";
import { expiring, lend, logged, revocable } from "@capward/runtime";
import { confinedAgent, dir, fs, hosts, net } from "@capward/std";

const server = http.createServer((_request, response) => response.end("hello"));
await once(server.listen(0, "127.0.0.1"), "listening");
const url = `http://127.0.0.1:${server.address().port}`;
const root = claimRoot();
const unending = root.grant("net.connect").within(hosts("127.0.0.1"));
// Long-lived, so that whatever stays on its list of listeners is counted.
const base = revocable(unending).cap;
const lasting = new AbortController().signal;
const own = () => new AbortController().signal;

function open(cap) {
  const use = startUse(cap);
  use.authorize({ permission: "net.connect", target: "127.0.0.1:1" });
  return use.onEnd(() => {});
}
function revoked(signal) {
  const { cap, revoke } = revocable(base, { signal });
  open(cap);
  revoke();
}
function expired(signal) {
  let now = 0;
  const { cap, remaining } = expiring(revocable(base, { signal }).cap, { ms: 9, clock: () => now });
  open(cap);
  now = 10;
  remaining();
}
const fetchWith = async (cap, signal) => (await net.fetch(cap, url, { signal })).text();
const anyFile = revocable(root.grant("fs")).cap;
const nearFiles = anyFile.within(dir(fileURLToPath(new URL(".", import.meta.url))));
const read = (signal) => fs.readFile(nearFiles, new URL(import.meta.url), { signal });
const control = [];

const WAYS = {
  control: () => control.push({ signal: own() }),
  "own signal, revoked": () => revoked(own()),
  "own signal, expired": () => expired(own()),
  "own signal, dropped": () => open(revocable(base, { signal: own() }).cap)(),
  "own signal, dropped while open": () => void open(revocable(unending, { signal: own() }).cap),
  "own signal, aborted": () => {
    const controller = new AbortController();
    open(revocable(base, controller).cap);
    controller.abort();
  },
  "lasting signal, revoked": () => revoked(lasting),
  "lasting signal, expired": () => expired(lasting),
  "lasting signal, dropped": () => open(revocable(base, { signal: lasting }).cap)(),
  expiring: () => open(expiring(base, { ms: 1e9 }).cap)(),
  lend: () => lend(base, (cap) => void open(cap)),
  logged: () => open(logged(base).cap)(),
  "fetch, own signal": () => fetchWith(revocable(base, { signal: own() }).cap, own()),
  "fetch, lasting signal": () => fetchWith(revocable(base, { signal: lasting }).cap, lasting),
  "fetch, aborted afterwards": async () => {
    const controller = new AbortController();
    const response = await net.fetch(base, url, { signal: controller.signal });
    await response.text();
    (() => controller.abort(new Error(response.statusText)))();
  },
  "readFile, own signal": () => read(own()),
  "readFile, lasting signal": () => read(lasting),
  "writeFile, lasting signal": () => fs.writeFile(anyFile, devNull, "x", { signal: lasting }),
  agent: async () => {
    const { cap, revoke } = revocable(base, { signal: own() });
    const request = http.get(url, { agent: confinedAgent(cap), signal: lasting });
    await text((await once(request, "response"))[0]);
    revoke();
  },
};

async function heapAfter(times, way) {
  for (let i = 0; i < times; i++) await way();
  // Finalizers run between collections, and free more.
  for (let i = 0; i < 6; i++) {
    await sleep(5);
    globalThis.gc();
  }
  return process.memoryUsage().heapUsed;
}

const [name, times] = [process.argv[2], Number(process.argv[3])];
// The least of three, since compiled code and tables grow by steps, and a leak grows each time.
const heaps = [];
for (let i = 0; i < 4; i++) heaps.push(await heapAfter(times, WAYS[name]));
console.log(Math.min(...heaps.slice(1).map((heap, i) => heap - heaps[i])) / times);
process.exit();
