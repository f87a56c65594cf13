// Processes that race for one budget.
import { statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  attempt,
  base,
  emptyDatabase,
  eventually,
  grant,
  holder,
  open,
  poolFor,
  server,
  sql,
  storeOn,
  temporaryFolder,
} from "./scene.js";

const uses = 10_000;

async function race({ delegated = false } = {}) {
  const connection = await emptyDatabase();
  const store = await open(connection);
  const { id, token } = await store.issue(grant, { uses });
  const tally = `${temporaryFolder()}/tally`;
  writeFileSync(tally, "");
  const racers = await Promise.all(
    [1, 2, 3, 4].map(async () => {
      const own = delegated ? await store.issue(grant, { parent: token, uses: 4000 }) : { token };
      return await holder(connection, own.token);
    }),
  );
  const all = (name, options = {}) =>
    Promise.all(racers.map(({ call }) => call(name, { tally, ...options })));
  const left = async () => (await store.list()).find((entry) => entry.id === id)!.left;
  return { connection, racers, all, tally, left, total: () => statSync(tally).size };
}

test.each([
  ["one token", false],
  ["a child token each", true],
])("four processes with %s get exactly 10,000 uses", async (_, delegated) => {
  const { all, total, left } = await race({ delegated });
  await all("spend");
  expect(total()).toBe(uses);
  await all("release");
  expect(await left()).toBe(0);
});

test("four processes that only try again get exactly 10,000 uses", async () => {
  const { racers, all, tally, total, left } = await race();
  const failures: any[] = [];
  for (const { call } of racers) call("retry", { tally }).catch((error) => failures.push(error));
  await eventually(() => expect(total()).toBeGreaterThanOrEqual(uses));
  expect(failures).toEqual([]);
  await all("release");
  expect([total(), await left()]).toEqual([uses, 0]);
});

test("a process gets the uses that three idle ones took in advance", async () => {
  const { racers, all, tally, total } = await race();
  await all("spend", { most: 150 });
  await racers[0].call("spend", { tally });
  expect(total()).toBe(uses);
});

test("with one process killed, a restart and a crash of the server, only the dead one's stock is lost", async () => {
  const { connection, racers, all, tally, total, left } = await race();
  const victim = racers.pop()!;
  // It sends itself SIGKILL in mid-race, since from outside a use could die uncounted.
  await Promise.all([
    expect(victim.call("spend", { tally, most: 333, pause: true, die: true })).rejects.toThrow(
      "SIGKILL",
    ),
    all("spend", { most: 300, pause: true }),
  ]);
  for (const mode of ["fast", "immediate"] as const) {
    const before = total();
    const spending = all("spend", { most: 500, pause: true });
    await eventually(() => expect(total()).toBeGreaterThan(before + 100));
    await server.stop(mode);
    await server.start();
    await spending;
  }
  expect(total()).toBe(333 + 3 * (300 + 500 + 500));
  await all("spend");
  await all("release");
  expect(total()).toBeLessThanOrEqual(uses);

  const { rows } = await sql(connection, "select held::int from capward.holdings");
  expect(rows).toHaveLength(1);
  expect([total() + (rows[0].held - 333), await left()]).toEqual([uses, 0]);
});

test("a release that nobody awaits gives its uses back before the pool ends", async () => {
  const connection = await emptyDatabase();
  const pool = poolFor(connection);
  const store = await storeOn(pool);
  const held = await store.redeem(base, (await store.issue(grant, { uses })).token);
  expect(attempt(held.cap)).toBe("allowed");
  void held.release();
  await store.close();
  await pool.end();
  expect(await (await open(connection)).list()).toMatchObject([{ left: uses - 1 }]);
});
