import { inspect } from "node:util";
import { combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, logged } from "@capward/runtime";
import { expect, test } from "vitest";
import { files } from "./caps.js";

const named = (name) => defineScope("*", () => true, { name });

test("a capability names its permissions, scopes and restrictions", () => {
  const root = testRoot();
  const scoped = root.grant("fs", "env").within(named("first")).within(named("second"));
  const { cap } = logged(expiring(scoped, { ms: 1 }).cap);
  const nothing = files().within(defineScope("net", () => true));
  expect([combine(cap, nothing, root.grant("net")), nothing, named("first")].map(String)).toEqual([
    "Cap<env, fs within first and second (expiring, logged) | net>",
    "Cap<nothing>",
    "first",
  ]);
});

test("it lists eight members, and counts the rest", () => {
  expect([8, 10].map((length) => combine(...Array.from({ length }, files))).map(String)).toEqual([
    "Cap<fs | fs | fs | fs | fs | fs | fs | fs>",
    "Cap<fs | fs | fs | fs | fs | fs | fs | fs | 2 more>",
  ]);
});

test("inspecting tells a capability from an heir of one", () => {
  expect(inspect(files())).toBe("Cap<fs>");
  expect(inspect(Object.create(files()))).toBe("[not a capability]");
});
