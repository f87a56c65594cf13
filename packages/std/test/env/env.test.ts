import { allows, combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { env, envVars } from "../../src/index.js";

const all = testRoot().grant("env");
const only = (...patterns) => all.within(envVars(...patterns));
const code = (name) => expect.objectContaining({ code: `ERR_CAP_${name}` });

beforeEach(() => void vi.stubEnv("CW_A", "one").stubEnv("CW_B", "hunter2"));
afterEach(() => void vi.unstubAllEnvs());

test("a variable out of scope is left off the list, and refused whether set or not", () => {
  expect(env.list(only("CW_A"))).toStrictEqual({ CW_A: "one" });
  expect(() => env.get(only("CW_A"), "CW_B")).toThrow(code("SCOPE"));
  expect(() => env.get(only("CW_A"), "CW_UNSET")).toThrow(code("SCOPE"));
  expect(env.get(only("CW_*"), "CW_UNSET")).toBeUndefined();
});

test("a listing is one use, even an empty one", () => {
  for (const cap of [all, only("CW_*"), only("CW_UNSET")]) {
    const once = limited(cap, { uses: 1 }).cap;
    env.list(once);
    expect(() => env.list(once)).toThrow(code("EXHAUSTED"));
  }
});

test("revoking one member leaves the other's variables", () => {
  const { cap, revoke } = revocable(only("CW_B"));
  const both = combine(cap, only("CW_A"));
  expect(env.list(both)).toEqual({ CW_A: "one", CW_B: "hunter2" });
  revoke();
  expect(env.list(both)).toEqual({ CW_A: "one" });
  expect(() => env.get(both, "CW_B")).toThrow(code("REVOKED"));
});

test.each(["", "CW_A\0B", "CW_A=hunter2", "CW_\ud800", 7])("%j is no name", (name) => {
  expect(() => env.get(all, name)).toThrow(code("ARGUMENT"));
  expect(() => env.delete(all, name)).toThrow(code("ARGUMENT"));
  expect(() => env.set(all, name, "x")).toThrow(code("ARGUMENT"));
  expect(allows(only("*"), "env.read", typeof name === "string" ? name : undefined)).toBe(false);
  expect(process.env.CW_A).toBe("one");
});

test("errors show no value", () => {
  const silent = expect.objectContaining({ message: expect.not.stringContaining("hunter2") });
  expect(() => env.set(all, "CW_A", "hunter2\0")).toThrow(silent);
  expect(() => env.set(only("CW_B"), "CW_A", "hunter2")).toThrow(silent);
  expect(() => env.get(all, "CW_A=hunter2")).toThrow(silent);
});

test.each(["toString", "constructor", "__proto__"])("%s is a name like any other", (name) => {
  onTestFinished(() => env.delete(all, name));
  expect(env.get(all, name)).toBeUndefined();
  env.set(all, name, "x");
  expect(env.get(all, name)).toBe("x");
  expect(Object.entries(env.list(only(name)))).toEqual([[name, "x"]]);
});

test.each([[[]], [["A*B"]], [["**"]], [[""]], [[null]]])("envVars rejects %j", (patterns) => {
  expect(() => envVars(...patterns)).toThrow(code("ARGUMENT"));
});

test.each([
  ["linux", false],
  ["win32", true],
])("on %s, case is ignored: %s", (value, ignored) => {
  const real = process.platform;
  Object.defineProperty(process, "platform", { value });
  onTestFinished(() => void Object.defineProperty(process, "platform", { value: real }));
  expect(allows(only("Path"), "env.read", "PATH")).toBe(ignored);
  expect(allows(only("app_*"), "env.read", "App_Key")).toBe(ignored);
  expect(allows(only("SS"), "env.read", "ß")).toBe(false);
});
