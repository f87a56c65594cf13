import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { describe, expect, test } from "vitest";
import { logged, smallestGrant } from "../../src/index.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

describe.each(releases)("a log that %s wrote", (release) => {
  const json = (name) => JSON.parse(readFileSync(join(import.meta.dirname, release, name), "utf8"));

  test("gives the same smallest grant", () => {
    expect(smallestGrant(json("entries.json"))).toEqual(json("smallest-grant.json"));
  });

  test("has no field that today's entries lack", () => {
    const stored = json("entries.json").filter(({ code }) => code !== "ERR_CAP_SCOPE");
    const log = logged(testRoot().grant("net", "env", "process"));
    for (const { permission, target, allowed } of stored) {
      const use = () => authorize(log.cap, permission, target);
      if (allowed) use();
      else expect(use).toThrow(permission);
    }
    expect(log.entries()).toMatchObject(
      stored.map((entry) => ({ ...entry, time: expect.any(Number) })),
    );
  });
});
