import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import {
  allows,
  authorize,
  CapError,
  claimRoot,
  combine,
  defineScope,
  restrict,
  tryClaimRoot,
} from "../src/index.js";
import { testRoot } from "../src/testing.js";

const root: any = testRoot();
const refused = (code) => expect.objectContaining({ code });
const only = (...targets) =>
  defineScope("fs", (t) => targets.includes(t), { name: "listed files" });

test("a process that uses test roots cannot claim the root", () => {
  expect(claimRoot).toThrow(refused("ERR_CAP_ROOT_CLAIMED"));
  expect(tryClaimRoot()).toBeUndefined();
});

test.each([
  "fs.raed",
  "net.connect.tcp",
  "",
  "fs.",
  ".x",
  "a..b",
  "fs.*",
  "a b",
  1,
  undefined,
  null,
])("%j is no permission", (name: any) => {
  const all = root.grant("*");
  for (const call of [
    () => root.grant(name),
    () => all.narrow(name),
    () => authorize(all, name),
    () => allows(all, name),
    () => defineScope(name, () => true),
  ]) {
    expect(call).toThrow(refused("ERR_CAP_ARGUMENT"));
  }
});

test("missing and malformed arguments are named", () => {
  const cap = root.grant("fs");
  expect(() => root.grant()).toThrow(refused("ERR_CAP_ARGUMENT"));
  expect(() => cap.narrow()).toThrow(refused("ERR_CAP_ARGUMENT"));
  expect(() => combine()).toThrow(refused("ERR_CAP_ARGUMENT"));
  expect(() => cap.within({ family: "fs", admits: () => true })).toThrow(/scope must be/);
  expect(() => authorize(cap, "fs", 3 as any)).toThrow("target must be a string; got 3.");
});

test("a capability describes itself and cannot be edited", () => {
  const cap = combine(root.grant("net", "fs.read", "net.listen").within(only()), root.grant("env"));
  expect(String(cap)).toBe("Cap<fs.read within listed files | env>");
  expect(inspect(cap)).toBe(String(cap));
  expect(cap.permissions).toEqual(["env", "fs.read"]);
  for (const part of [cap, cap.permissions, Object.getPrototypeOf(cap), cap.constructor, root]) {
    expect(Object.isFrozen(part)).toBe(true);
  }
});

test("a refusal says what was asked and what is held, as plain text", () => {
  const target = "a\u001b[2J\n\u202e";
  let error;
  try {
    authorize(root.grant("fs.read").within(only("b")), "fs.read", target);
  } catch (caught) {
    error = caught;
  }
  expect(error).toBeInstanceOf(CapError);
  expect(error).toMatchObject({
    name: "CapError",
    code: "ERR_CAP_SCOPE",
    permission: "fs.read",
    target,
  });
  expect(error.message).toContain('fs.read on "a\\u001b[2J\\u000a\\u202e" is refused');
  expect(error.message).toContain("holds fs.read within listed files");
});

describe("a scope", () => {
  test.each([() => 1, () => "yes", async () => true])("admits only on true: %s", (admits: any) => {
    expect(allows(root.grant("fs").within(defineScope("fs", admits)), "fs", "a")).toBe(false);
  });

  test("that throws refuses, and keeps the cause", () => {
    const cause = new Error("broken");
    const cap = root.grant("fs").within(
      defineScope("fs", () => {
        throw cause;
      }),
    );
    expect(() => authorize(cap, "fs", "a")).toThrow(
      expect.objectContaining({ code: "ERR_CAP_SCOPE", cause }),
    );
    expect(allows(combine(cap, root.grant("fs")), "fs", "a")).toBe(true);
  });

  test("never sees a target that an earlier scope refuses", () => {
    const seen: string[] = [];
    const cap = root
      .grant("fs")
      .within(only("a"))
      .within(defineScope("fs", (t) => seen.push(t) > 0));
    expect(["a", "b"].map((t) => allows(cap, "fs", t))).toEqual([true, false]);
    expect(seen).toEqual(["a"]);
  });
});

test("depth and width have limits with clear errors", () => {
  let cap = root.grant("fs");
  for (let i = 0; i < 1000; i++) cap = cap.within(only("a"));
  expect(allows(cap, "fs", "a")).toBe(true);
  expect(() => restrict(cap, { name: "one more" })).toThrow(/limited to 1000/);
  const many = Array.from({ length: 4097 }, () => root.grant("fs"));
  expect(allows(combine(...many.slice(1), many[1]), "fs")).toBe(true);
  expect(() => combine(...many)).toThrow(/limited to 4096/);
});
