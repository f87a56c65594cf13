import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { Client, credentials } from "@grpc/grpc-js";
import { afterAll, expect, test, vi } from "vitest";
import { serve, type Answer, type ServeOptions } from "../dist/internal.js";
import { EXECUTOR } from "../dist/server/protocol.js";
import { directory, write } from "./specs.js";

const quint = createRequire(import.meta.url).resolve("@informalsystems/quint/dist/src/cli.js");
const file = write(`module m {
  var x: int
  action init = x' = 0
  action step = x' = x + 1
  action wide = { nondet n = Int.oneOf()  x' = n }
  action slow = x' = 1.to(30000).fold(x, (a, _) => 1.to(30000).fold(a, (b, _) => b + 1))
  action odd = { nondet n = 1.to(3).oneOf()  x' = Set(n).allListsUpTo(n).size() }
  action neither = any { wide, odd }
  action never = { nondet n = 1.to(3).oneOf()  all { n * n == 2, x' = n } }
}`);
const content = execFileSync(process.execPath, [quint, "compile", file], {
  cwd: directory,
  encoding: "utf8",
});
const config = (checker = {}, source = {}) =>
  JSON.stringify({
    source: { content, ...source },
    checker: { init: "init", next: "step", inv: [], length: 2, ...checker },
  });

const closers: (() => void)[] = [];
afterAll(() => closers.forEach((close) => close()));

async function start(options: ServeOptions) {
  const answers: Answer[] = [];
  const server = await serve({ ...options, onAnswer: (answer) => answers.push(answer) });
  const client = new Client(`127.0.0.1:${server.port}`, credentials.createInsecure());
  closers.push(server.close, () => client.close());
  const { path, requestSerialize: encode, responseDeserialize: decode } = EXECUTOR["run"];
  const ask = (text: string, cmd = "CHECK", call = {}) =>
    new Promise<string>((resolve) => {
      client.makeUnaryRequest(path, encode, decode, { cmd, config: text }, call, (error, reply) =>
        resolve(error?.message ?? reply.failure?.data ?? "holds"),
      );
    });
  return { ask, answers, port: server.port };
}

const explorer = await start({ engine: "explorer" });

test.each([
  ["{", "bad request"],
  ["null", "config must be an object"],
  [config({ length: -1 }), "checker.length"],
  [config({ temporal: ["t"] }), "temporal properties are not supported"],
  [config({ cinit: "c" }), "checker.cinit is not supported"],
  [config({ inv: ["missing"] }), "missing"],
  [config({}, { content: "{}" }), "exactly one module"],
  [config({}, { content: '{"modules":[{"name":"m","declarations":[1]}]}' }), "bad request"],
  [config({ next: "wide" }), "infinite set"],
])("a bad request (%#) names its cause, and leaves the server well", async (text, cause) => {
  expect(await explorer.ask(text)).toContain(cause);
  expect(await explorer.ask(config())).toBe("holds");
});

test("another command, and a port in use, are refused", async () => {
  expect(await explorer.ask(config(), "TLA")).toContain("cannot do TLA");
  await expect(serve({ port: explorer.port })).rejects.toThrow("cannot listen");
});

test("a lost client stops its work, and delays nobody", async () => {
  const lost = explorer.ask(config({ next: "slow" }), "CHECK", { deadline: Date.now() + 2000 });
  expect(await explorer.ask(config())).toBe("holds");
  expect(await lost).toContain("DEADLINE_EXCEEDED");
  await vi.waitFor(
    () => expect(explorer.answers.map(({ cause }) => cause)).toContain("the client went away"),
    10_000,
  );
  expect(await explorer.ask(config())).toBe("holds");
});

test("a time-out is an error", async () => {
  const { ask } = await start({ timeoutMs: 500 });
  expect(await ask(config({ next: "slow" }))).toContain("time limit of 0.5 s");
  expect(await ask(config(), "TLA")).toContain("cannot do TLA");
});

test("auto prefers Z3, and says why it passed Z3 over", async () => {
  const { ask, answers } = await start({ headStartMs: 60_000 });
  expect(await ask(config({ next: "wide" }))).toBe("holds");
  expect(await ask(config({ next: "odd" }))).toBe("holds");
  expect(answers).toMatchObject([
    { engine: "z3" },
    { engine: "explorer", passedOver: expect.stringContaining("cannot be translated") },
  ]);
  expect(await ask(config({ next: "neither" }))).toMatch(/Z3: .*; the explorer: .*infinite set/);
});

test.each(["z3", "explorer"] as const)(
  "%s: a spec that cannot start does not hold",
  async (engine) => {
    const { ask } = await start({ engine });
    expect(await ask(config({ init: "never" }))).toContain("m has no initial state");
  },
);
