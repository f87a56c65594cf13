import { execFile } from "node:child_process";
import dgram from "node:dgram";
import { once } from "node:events";
import http from "node:http";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "./servers.js";

const CHILD = fileURLToPath(new URL("shortage.child.mjs", import.meta.url));
const PLENTY = 20;
/** Each acquisition fails in turn; then again, in a seeded order, now that all is loaded. */
const ORDER = [0, 1, 2, 3, PLENTY, ...fc.sample(fc.nat(2), { seed: 1, numRuns: 5 }), 0, PLENTY];

async function peer(kind) {
  if (kind !== "send")
    return serve(
      http.createServer((_, response) => response.setHeader("connection", "close").end("hello")),
    );
  const state = { port: 0, connections: 0 };
  const socket = dgram.createSocket("udp4", (message, from) => {
    state.connections++;
    socket.send(message, from.port, from.address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  onTestFinished(() => void socket.close());
  return Object.assign(state, { port: socket.address().port });
}

async function attempts(kind, host, variant) {
  const [allowed, forbidden] = [await peer(kind), await peer(kind)];
  const plan = { kind, host, port: allowed.port, forbidden: forbidden.port, order: ORDER, variant };
  const command = ["--nofile=128", process.execPath, CHILD, JSON.stringify(plan)];
  const { stdout, stderr } = await promisify(execFile)("prlimit", command);
  expect([stderr, forbidden.connections]).toEqual(["", 0]);
  return JSON.parse(stdout);
}

const KINDS = ["fetch", "agent", "connect", "listen", "bind", "send"];

// With "scope", one was made beforehand, so what loads next is the first to find no descriptor.
test
  .runIf(process.platform === "linux")
  .each([
    ...KINDS.map((kind) => [kind, "127.0.0.1", "cold"]),
    ...KINDS.map((kind) => [kind, "localhost", "scope"]),
    ...KINDS.map((kind) => [kind, "127.0.0.1", "no limit to hosts"]),
    ["fetch", "127.0.0.1", "race"],
    ["fetch", "127.0.0.1", "scope and race"],
  ])(
  "%s to %s (%s) reports a shortage of descriptors as that, and recovers",
  async (kind, host, variant) => {
    const results = await attempts(kind, host, variant);
    for (const [index, { allowed, refused }] of results.entries()) {
      const { free } = allowed;
      const outcomes = free === 0 ? ["EMFILE"] : free === PLENTY ? ["hello"] : ["EMFILE", "hello"];
      expect(outcomes, `with ${free} free`).toContain(allowed.outcome);
      expect(allowed.charged, `with ${free} free`).toBe(allowed.outcome === "hello" ? 1 : 0);
      expect(["ERR_CAP_SCOPE", ...(index === 0 ? ["EMFILE"] : [])]).toContain(refused.outcome);
      expect([refused.charged, refused.left, allowed.left]).toEqual([0, 0, 0]);
    }
  },
);
