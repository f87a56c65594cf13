// Each fault lasts until it has seen its own effect, so none can pass without happening.
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { expect } from "vitest";
import { sql } from "../server/scene.js";
import { now } from "./chance.mjs";
import type { Deployment } from "./deployment.js";

/** Gives whom the outage concerned, if not everyone. */
type Fault = (on: Deployment, chance) => Promise<{ process?: number; root?: string } | void>;

/** Waits until a process has had to refuse a token, and then while the others go on revoking. */
async function refusal({ all, until }: Deployment, process: number, { below }) {
  const since = now();
  const isRefusal = (use) =>
    use.process === process && use.start > since && use.outcome === "ERR_CAP_UNAVAILABLE";
  await until(`process ${process} refuses`, () => all("use").some(isRefusal));
  await sleep(400 + below(400));
}

const startedAt = async (connection) =>
  (await sql(connection, "select pg_postmaster_start_time()::text as at")).rows[0].at;

const restart =
  (mode: "fast" | "immediate"): Fault =>
  async ({ primary }, { below }) => {
    const before = await startedAt(primary.connection);
    await primary.stop(mode);
    await sleep(below(500));
    await primary.start();
    expect(await startedAt(primary.connection)).not.toBe(before);
  };

export const faults: Record<string, Fault> = {
  async cut(on, chance) {
    const process = chance.below(4);
    on.proxies[process].cut();
    await refusal(on, process, chance);
    on.proxies[process].reopen();
    return { process };
  },

  async freeze(on, chance) {
    const process = chance.below(4);
    on.proxies[process].freeze();
    await refusal(on, process, chance);
    on.proxies[process].thaw();
    return { process };
  },

  async "cut behind PgBouncer"(on, chance) {
    on.behindBouncer.cut();
    await refusal(on, 2, chance);
    on.behindBouncer.reopen();
  },

  async "lost replies"({ proxies, until }) {
    let lost = 0;
    for (const proxy of proxies) void proxy.loseReplyTo(".trade").then(() => lost++);
    await until("each process has lost a batch", () => lost === proxies.length);
  },

  async "locked row"({ primary, lasting }, { pick }) {
    const { id } = pick(lasting.filter(({ hasBudget }) => hasBudget));
    const client = new pg.Client(primary.connection);
    await client.connect();
    try {
      await client.query("begin");
      const locked = await client.query("select from capward.tokens where id = $1 for update", [
        id,
      ]);
      expect(locked.rowCount).toBe(1);
      await sleep(3000);
    } finally {
      await client.end();
    }
    return { root: id };
  },

  restart: restart("fast"),
  crash: restart("immediate"),

  /** The primary goes on alone first, so that it has commits which the standby never gets. */
  async failover(on, { pick }) {
    const { primary, standby, address, until } = on;
    await standby.stop();
    // As an operator might. Such a commit stays, and a cancelled one even reports success.
    const interruptions: string[] = [];
    await until("revocations were interrupted, and repeated", async () => {
      const how = pick(["pg_cancel_backend", "pg_terminate_backend"]);
      const waiting = `select query, ${how}(pid) from pg_stat_activity where wait_event = 'SyncRep'`;
      for (const { query } of (await sql(primary.connection, waiting)).rows)
        if (query.includes(".revoke")) interruptions.push(how);
      return interruptions.length >= 8 && new Set(interruptions).size === 2;
    });
    const [{ written }] = (await sql(primary.connection, "select pg_current_wal_lsn() as written"))
      .rows;
    await primary.stop("immediate");
    await standby.start();
    address.port = standby.connection.port;
    const behind = `select pg_last_wal_replay_lsn() < '${written}' as is_behind`;
    expect((await sql(standby.connection, behind)).rows).toEqual([{ is_behind: true }]);
    await standby.promote();
    on.primary = standby;
  },
};
