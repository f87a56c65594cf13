// One server for each test file, and a database, pools and processes that end with each test.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { openStore } from "@capward/cluster";
import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import pg from "pg";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, vi } from "vitest";
import { startPostgres, type Postgres } from "./postgres.js";
import { hasPostgres } from "./programs.js";

export const base = testRoot().grant("*");
export const grant = { allow: { "env.read": true } } as const;
export const refused = (code) => expect.objectContaining({ code });
export const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 10 });
/** So long that no poll falls within a test. */
export const anHour = 3_600_000;

export let server: Postgres;
if (hasPostgres()) beforeAll(async () => void (server = await startPostgres()), 120_000);
else beforeEach(({ skip }) => skip());
afterAll(() => server?.remove(), 120_000);
vi.setConfig({ testTimeout: 120_000, hookTimeout: 120_000 });

/** Makes one use, and gives "allowed" or the refusal's code. */
export function attempt(cap) {
  try {
    authorize(cap, "env.read", "CI");
    return "allowed";
  } catch (error: any) {
    return error.code;
  }
}

/** Uses all that the budget has, and gives the count. */
export async function spendAll({ cap, ready }) {
  for (let count = 0; ;) {
    const code = await ready().then(
      () => undefined,
      (error) => error.code,
    );
    if (code === "ERR_CAP_EXHAUSTED") return count;
    expect([undefined, "ERR_CAP_UNAVAILABLE"]).toContain(code);
    while (attempt(cap) === "allowed") count++;
    await new Promise((resolve) => setTimeout(resolve));
  }
}

export async function sql(connection, text) {
  const client = new pg.Client(connection);
  await client.connect();
  return await client.query(text).finally(() => client.end());
}

let databases = 0;
export async function emptyDatabase() {
  const database = `test_${++databases}`;
  await sql(server.connection, `create database ${database}`);
  return { ...server.connection, database };
}

/** A pool without an `error` listener: Vitest fails the run if anything is uncaught. */
export function poolFor(connection) {
  const pool = new pg.Pool(connection);
  // Not awaited, so that a test of a hang reports its own failure.
  onTestFinished(() => void (pool.ending || pool.end()));
  return pool;
}

export async function storeOn(pool, options = {}) {
  const store = await openStore(pool, options);
  onTestFinished(() => store.close());
  return store;
}

export const open = (connection, options = {}) => storeOn(poolFor(connection), options);

export function temporaryFolder() {
  const T = realpathSync(mkdtempSync(`${tmpdir()}/capward-test-`));
  onTestFinished(() => rmSync(T, { recursive: true }));
  return T;
}

/** Another process. `call` runs one of the functions in replica.mjs. */
export function replica() {
  const child = fork(`${import.meta.dirname}/replica.mjs`, { execArgv: [] });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
  });
  let calls = 0;
  const call = (name, ...args) =>
    new Promise<any>((resolve, reject) => {
      const number = ++calls;
      child.on("message", function hear(reply: any) {
        if (reply.number !== number) return;
        child.off("message", hear);
        if (reply.error) reject(Object.assign(new Error(), reply.error));
        else resolve(reply.value);
      });
      void exited.then(([code, signal]) => reject(new Error(`Exited with ${signal ?? code}`)));
      child.send({ number, name, args });
    });
  return { call, child, exited };
}

export async function holder(connection, token, options = {}) {
  const other = replica();
  await other.call("open", connection, options);
  await other.call("redeem", token);
  return other;
}
