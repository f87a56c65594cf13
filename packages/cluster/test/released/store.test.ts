import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { allows } from "@capward/core";
import { beforeEach, describe, expect, test } from "vitest";
import { base, codeOf, database, outcome, replica } from "../embedded.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

describe.each(releases)("the store of %s", (release) => {
  const read = (name) => readFileSync(join(import.meta.dirname, release, name), "utf8");
  const { parent, child, revoked, belowRevoked, expired } = JSON.parse(read("tokens.json"));
  beforeEach(async () => {
    await database.exec(`drop schema if exists capward cascade; ${read("store.sql")}`);
  }, 60_000);

  test("lists the same tokens", async () => {
    const listed = await (await replica()).list();
    expect(JSON.parse(JSON.stringify(listed))).toMatchObject(JSON.parse(read("list.json")));
  });

  test("a token allows what its chain allowed, and ends with its parent", async () => {
    const store = await replica();
    const { cap } = await store.redeem(base, child.token);
    expect(["a", "b", "c"].filter((table) => allows(cap, "db.read", table))).toEqual(["b"]);
    await store.revoke(parent.id);
    expect(outcome(cap, "db.read", "b")).toBe("ERR_CAP_REVOKED");
  });

  test("a budget keeps the 7 uses that were left", async () => {
    const store = await replica();
    const { cap, ready } = await store.redeem(base, parent.token);
    const uses = [];
    while ((await codeOf(ready())) === "resolved") uses.push(outcome(cap, "db.write"));
    expect(uses.filter((use) => use === "allowed")).toHaveLength(7);
  });

  test("what had ended stays ended", async () => {
    const store = await replica();
    const codes = [revoked, belowRevoked, expired].map(({ token }) =>
      codeOf(store.redeem(base, token)),
    );
    expect(await Promise.all(codes)).toEqual([
      "ERR_CAP_REVOKED",
      "ERR_CAP_REVOKED",
      "ERR_CAP_EXPIRED",
    ]);
  });
});
