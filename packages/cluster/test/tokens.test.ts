import { inspect } from "node:util";
import { openStore } from "@capward/cluster";
import { allows, refusalIn, startUse } from "@capward/core";
import { revocable } from "@capward/runtime";
import { fs } from "@capward/std";
import { expect, test, vi } from "vitest";
import { base, codeOf, database, outcome, READ, replica } from "./embedded.js";

test("a capability allows what the base and every grant of the chain allow", async () => {
  const store = await replica();
  const parent = await store.issue({ allow: { "db.read": ["a", "b"], "db.write": true } });
  const child = await store.issue(
    { allow: { "db.read": ["b", "c"], "db.write": true, mail: true } },
    { parent: parent.token },
  );
  const owner = revocable(base.narrow("db.read", "mail"));
  const { cap, id } = await store.redeem(owner.cap, child.token);
  expect(id).toBe(child.id);
  expect(["a", "b", "c"].filter((table) => allows(cap, "db.read", table))).toEqual(["b"]);
  expect([allows(cap, "db.write"), allows(cap, "mail")]).toEqual([false, false]);
  owner.revoke();
  expect(outcome(cap, "db.read", "b")).toBe("ERR_CAP_REVOKED");
});

test("paths start at cwd", async () => {
  const store = await replica();
  const { token } = await store.issue({ allow: { "fs.read": ["test"] } });
  const { cap } = await store.redeem(base, token, { cwd: new URL("..", import.meta.url) });
  expect(allows(cap, "fs.read", import.meta.filename)).toBe(true);
  expect(allows(cap, "fs.read", `${import.meta.dirname}/../package.json`)).toBe(false);
});

test("what a token hides stays hidden from those it delegates to", async () => {
  const store = await replica();
  const allow = { "fs.read": ["."] };
  const parent = await store.issue({ allow, hide: ["*.test.ts"] });
  const { token } = await store.issue({ allow }, { parent: parent.token });
  const { cap } = await store.redeem(base, token, { cwd: import.meta.dirname });
  expect(fs.existsSync(cap, import.meta.filename)).toBe(false);
  expect(fs.existsSync(cap, `${import.meta.dirname}/embedded.ts`)).toBe(true);
});

test("revoking reaches all below, here at once, and closes what is open", async () => {
  // Stores that were given the same object would tell each other without the database.
  const apart: any = {
    query: (text, values) => database.query(text, values),
    listen: (channel, hear) => database.listen(channel, hear),
  };
  const [here, there] = [await replica(), await replica({}, apart)];
  const top = await here.issue(READ);
  const middle = await here.issue(READ, { parent: top.token });
  const sibling = await here.issue(READ, { parent: top.token });
  const leaf = await here.issue(READ, { parent: middle.token });
  const caps = [];
  for (const { token } of [top, sibling, middle, leaf])
    caps.push((await here.redeem(base, token)).cap);
  const use = startUse((await there.redeem(base, leaf.token)).cap);
  use.authorize({ permission: "db.read" });
  const closed = new Promise((resolve) => use.onEnd(resolve));

  await here.revoke(middle.id);
  await here.revoke(middle.id);
  expect(caps.map((cap) => outcome(cap))).toEqual([
    "allowed",
    "allowed",
    "ERR_CAP_REVOKED",
    "ERR_CAP_REVOKED",
  ]);
  expect(await closed).toMatchObject({ code: "ERR_CAP_REVOKED" });
  expect(await codeOf(there.redeem(base, leaf.token))).toBe("ERR_CAP_REVOKED");
  expect(await codeOf(there.issue(READ, { parent: leaf.token }))).toBe("ERR_CAP_REVOKED");
});

test("a child expires with its parent, which closes what is open", async () => {
  const store = await replica();
  const parent = await store.issue(READ, { ms: 3000 });
  const child = await store.issue(READ, { parent: parent.token, ms: 3_600_000 });
  const { cap, ready } = await store.redeem(base, child.token);
  const use = startUse(cap);
  use.authorize({ permission: "db.read" });
  expect(await new Promise((resolve) => use.onEnd(resolve))).toMatchObject({
    code: "ERR_CAP_EXPIRED",
  });
  expect(await codeOf(ready())).toBe("ERR_CAP_EXPIRED");
  await vi.waitFor(
    async () => expect(await codeOf(store.redeem(base, child.token))).toBe("ERR_CAP_EXPIRED"),
    30_000,
  );
});

test("releasing ends one redemption, and closing ends all", async () => {
  const store = await replica();
  const { token } = await store.issue(READ, { uses: 1000 });
  const [first, second] = [await store.redeem(base, token), await store.redeem(base, token)];
  await first[Symbol.asyncDispose]();
  await first.release();
  expect([outcome(first.cap), outcome(second.cap)]).toEqual(["ERR_CAP_REVOKED", "allowed"]);
  await store.close();
  expect(outcome(second.cap)).toBe("ERR_CAP_REVOKED");
  await expect(store.redeem(base, token)).rejects.toThrow("the store is closed");
});

test("an outage refuses with its own code, closes nothing, and passes", async () => {
  let isDown = false;
  const flaky = {
    query: (...call) => (isDown ? Promise.reject(new Error("down")) : database.query(...call)),
    listen: (...call) => database.listen(...call),
  };
  const store = await replica({ staleMs: 1000 }, flaky);
  const { token, id } = await store.issue(READ, { uses: 1000 });
  const { cap, ready } = await store.redeem(base, token);
  await ready();
  const use = startUse(cap);
  use.authorize({ permission: "db.read" });
  isDown = true;
  await vi.waitFor(() => expect(allows(cap, "db.read")).toBe(false), 30_000);
  expect(outcome(cap)).toBe("ERR_CAP_UNAVAILABLE");
  expect(refusalIn(await ready().catch((error) => error)).code).toBe("ERR_CAP_UNAVAILABLE");
  expect(await codeOf(store.revoke(id))).toBe("ERR_CAP_UNAVAILABLE");
  expect(use.ended()).toBeUndefined();
  isDown = false;
  await vi.waitFor(() => expect(outcome(cap)).toBe("allowed"), 30_000);
});

test("an unknown or malformed token is forged, and no error, listing or table shows a token", async () => {
  const store = await replica();
  const { token, id } = await store.issue(READ);
  const secret = token.slice(12, 40);
  const nearly = token.slice(0, -2) + (token.endsWith("AA") ? "BA" : "AA");
  const errors = [];
  for (const bad of [nearly, `${token}\n`, token.replace("1_", "2_"), id, "", null, 7, [token]]) {
    errors.push(await store.redeem(base, bad).catch((error) => error));
    errors.push(await store.issue(READ, { parent: bad }).catch((error) => error));
  }
  expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(["ERR_CAP_FORGED"]));
  const misplaced = [
    store.revoke(token),
    store.issue(token),
    store.issue(READ, token),
    store.issue(READ, { uses: token }),
    store.list({ after: token }),
    store.redeem(token, base),
    store.redeem(token, token),
    openStore(token),
  ];
  for (const call of await Promise.allSettled(misplaced)) errors.push(call.reason);
  expect(errors.every((error) => error.name === "CapError")).toBe(true);
  const { rows } = await database.query("select t::text from capward.tokens t");
  const seen = [errors, rows, await store.list(), await store.redeem(base, token), store];
  expect(inspect(seen, { depth: null, maxArrayLength: null, showHidden: true })).not.toContain(
    secret,
  );
});

test.each([
  [{ maxUses: 1 }, 'no option "maxUses"'],
  [{ ttl: 1 }, 'no option "ttl"'],
  [new Map([["uses", 1]]), "a plain object"],
  [{ uses: -1 }, "uses must be a whole number"],
  [{ uses: null }, "uses must be a whole number"],
  [{ ms: NaN }, "ms must be a whole number"],
])("issue refuses the options %o", async (options, message) => {
  await expect((await replica()).issue(READ, options)).rejects.toThrow(message);
});

test("a grant's form and size, and a chain's depth and paths, are limited", async () => {
  const store = await replica();
  const names = (count) => Array.from({ length: count }, (_, index) => `name-${index}`);
  await expect(store.issue({ allow: {}, denny: {} })).rejects.toThrow("unknown key");
  await expect(store.issue({ allow: { db: names(2000) } })).rejects.toThrow("16384 bytes");
  let parent;
  for (const _ of names(16)) parent = (await store.issue(READ, { parent })).token;
  expect(outcome((await store.redeem(base, parent)).cap)).toBe("allowed");
  await expect(store.issue(READ, { parent })).rejects.toThrow("limited to 16");

  const wide = { allow: { "fs.read": names(32) } };
  parent = (await store.issue(wide, { parent: (await store.issue(wide)).token })).token;
  expect(allows((await store.redeem(base, parent)).cap, "fs.read", "name-31/a")).toBe(true);
  await expect(store.issue(wide, { parent })).rejects.toThrow("limited to 1024");
});

test("tokens are listed in pages, and pruning removes the ended ones", async () => {
  const store = await replica({ schema: "My-Tokens" });
  const odd = { version: 1, allow: { db: ["it's $f$ \u{1F511}"] }, deny: {} };
  const live = await store.issue(odd, { uses: 5, ms: 3_600_000 });
  const revoked = await store.issue(READ);
  const below = await store.issue(READ, { parent: revoked.token });
  const expired = await store.issue(READ, { ms: 0 });
  await store.revoke(revoked.id);

  const first = await store.list({ limit: 3 });
  const all = [...first, ...(await store.list({ after: first[2].id }))];
  const of = ({ id }) => all.find((each) => each.id === id);
  expect(all).toHaveLength(4);
  expect([live, revoked, below, expired].map((each) => of(each).state)).toEqual([
    "live",
    "revoked",
    "revoked",
    "expired",
  ]);
  expect(of(live)).toMatchObject({ grant: odd, uses: 5, left: 5, parent: undefined });
  expect(Math.abs(of(live).expiresAt - of(live).issuedAt - 3_600_000)).toBeLessThan(60_000);
  expect(of(below).parent).toBe(revoked.id);

  expect(await store.prune()).toBe(3);
  expect(await store.list()).toEqual([of(live)]);
  expect(await codeOf(store.redeem(base, below.token))).toBe("ERR_CAP_FORGED");
  expect(await codeOf(store.revoke(below.id))).toBe("ERR_CAP_ARGUMENT");
  expect(await codeOf((await replica()).redeem(base, live.token))).toBe("ERR_CAP_FORGED");
});

test("a bad schema's name, and a schema from a later release, are refused", async () => {
  for (const schema of ['a"b', "a'b", "a$b", "", "pg_x", "x".repeat(64), 7])
    expect(await codeOf(openStore(database, { schema }))).toBe("ERR_CAP_ARGUMENT");
  await replica({ schema: "later" });
  await database.query("insert into later.migrations (version) values (99)");
  expect(await codeOf(openStore(database, { schema: "later" }))).toBe("ERR_CAP_UNSUPPORTED");
});
