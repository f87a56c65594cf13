// Makes one kind of call with only so many descriptors free, and prints what came of each attempt.
// It is the first such call of the process, so libraries load meanwhile.
import { once } from "node:events";
import fs, { closeSync, openSync, readdirSync } from "node:fs";
import http from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { claimRoot } from "@capward/core";
import { limited, revocable } from "@capward/runtime";
import { confinedAgent, hosts, net } from "@capward/std";

const { kind, host, port, forbidden, order, variant } = JSON.parse(process.argv[2]);
const granted = claimRoot().grant("net");

async function using(resource, event, close) {
  try {
    return (await once(resource, event))[0];
  } finally {
    close?.(resource);
  }
}

const CALLS = {
  fetch: async (cap, to) => (await net.fetch(cap, `http://${host}:${to}/`)).text(),
  agent: async (cap, to) =>
    text(
      await using(http.get({ host, port: to, family: 4, agent: confinedAgent(cap) }), "response"),
    ),
  connect: async (cap, to) => {
    const socket = net.connect(cap, { host, port: to, family: 4 });
    await using(socket, "connect");
    return (await text(socket.end("GET / HTTP/1.0\r\n\r\n"))).slice(-5);
  },
  listen: async (cap, to) => {
    const server = net.createHttpServer(cap).listen(to === port ? 0 : to, host);
    await using(server, "listening");
    return "hello";
  },
  bind: async (cap, to) => {
    await using(net.createSocket(cap, "udp4").bind(to === port ? 0 : to, host), "listening");
    return "hello";
  },
  send: async (cap, to) => {
    const socket = net.createSocket(cap, "udp4");
    const echo = using(socket, "message");
    socket.send("hello", to, host);
    return String(await echo);
  },
};

function codeOf(error) {
  if (error instanceof AggregateError) return codeOf(error.errors[0]);
  return error.code ?? (error.cause ? codeOf(error.cause) : String(error));
}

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

async function attempt(free, to) {
  const { cap: counted, remaining } = limited(granted, { uses: 9 });
  const { cap, revoke } = revocable(counted);
  const giveBack = takeAllBut(free);
  let outcome;
  try {
    // Below a second layer, so that no connection waits for another taker.
    const inner = revocable(cap).cap;
    const isFree = variant === "no limit to hosts" && to === port;
    const scoped = isFree ? inner : inner.within(hosts(`${host}:${port}`, `${host}:0`));
    outcome = await CALLS[kind](scoped, to);
  } catch (error) {
    outcome = codeOf(error);
  }
  revoke();
  giveBack();
  for (let i = 0; i < 2000 && descriptors() > baseline; i++) await sleep(10);
  return { free, outcome, charged: 9 - remaining(), left: Math.max(0, descriptors() - baseline) };
}

if (variant.includes("scope")) hosts(host);
if (variant.includes("race")) {
  // As if another thread took the last descriptor just after Capward had seen it free.
  const [open, close] = [openSync, closeSync];
  fs.openSync = (path, ...rest) => (path === "/dev/null" ? -1 : open(path, ...rest));
  fs.closeSync = (fd) => fd === -1 || close(fd);
}

// libuv opens a spare descriptor with its first stream.
process.stdout.write("");
const baseline = descriptors();
const results = [];
for (const free of order)
  results.push({ allowed: await attempt(free, port), refused: await attempt(free, forbidden) });
console.log(JSON.stringify(results));
