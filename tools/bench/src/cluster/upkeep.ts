// Pruning and revoking in bulk, each in a schema of its own.
import { openStore } from "@capward/cluster";
import { Pool } from "pg";
import { duration, median, type Figure } from "../measure.js";
import { issueMany } from "./replicas.js";
import type { Server } from "./server.js";
import { EVERY_HOST } from "./using.js";

const LIVE = 100_000;
const ENDED = 1000;
const ROUNDS = 5;
const REVOCATIONS = 4000;

export async function pruning({ pool }: Server): Promise<Figure> {
  const store = await openStore(pool, { schema: "pruning" });
  try {
    // Copies of one token, since to issue so many would take most of a minute.
    await issueMany(store, 1);
    await pool.query(
      `insert into pruning.tokens (id, hash, chain, document, uses, uses_left, expires_at)
       select copy, sha256(uuid_send(copy)), array[copy], document, uses, uses_left, expires_at
       from pruning.tokens, (select gen_random_uuid() as copy from generate_series(2, $1)) copies`,
      [LIVE],
    );
    await pool.query("vacuum analyze pruning.tokens");
    const times: number[] = [];
    while (times.length < ROUNDS) {
      for (const { id } of await issueMany(store, ENDED / 2)) {
        await store.revoke(id);
        await store.issue(EVERY_HOST, { ms: 0 });
      }
      const start = performance.now();
      const removed = await store.prune();
      times.push(performance.now() - start);
      if (removed !== ENDED) throw new Error(`Pruning removed ${removed} tokens of ${ENDED}.`);
    }
    return {
      name: "Pruning 1,000 ended tokens among 100,000 live ones",
      detail: `half revoked and half expired; longest of ${ROUNDS} ${duration(Math.max(...times) * 1e6)}`,
      value: median(times),
      unit: "ms",
      atMost: 1000,
    };
  } finally {
    await store.close();
  }
}

/** All calls are made at once, on a pool of pg's default size. */
export async function revokingAtOnce({ url }: Server, isolation: string): Promise<Figure> {
  const options = `-c default_transaction_isolation=${isolation.replace(" ", "\\ ")}`;
  const pool = new Pool({ connectionString: url, options });
  const store = await openStore(pool, { schema: isolation.replace(" ", "_") });
  try {
    const issued = await issueMany(store, REVOCATIONS);
    const start = performance.now();
    const results = await Promise.allSettled(issued.map(({ id }) => store.revoke(id)));
    const ms = performance.now() - start;
    const listed = await store.list({ limit: REVOCATIONS });
    const revoked = new Set(listed.filter(({ state }) => state === "revoked").map(({ id }) => id));
    return {
      name: `Failures among 4,000 concurrent revocations, ${isolation}`,
      detail: `${duration(ms * 1e6)} for all`,
      value: issued.filter(({ id }, i) => results[i]?.status !== "fulfilled" || !revoked.has(id))
        .length,
      unit: "",
      atMost: 0,
    };
  } finally {
    await store.close();
    await pool.end();
  }
}
