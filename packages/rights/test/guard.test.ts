import { expect, test } from "vitest";
import { defineFlags, guard, Rights } from "../src/index.js";
import { codeOf } from "./code.js";

const { guarded, accessUnchecked } = guard("secret", Rights.of("READ", "WRITE"));

test("gives the value only when every right is held", () => {
  expect(guarded.access(Rights.READ)).toBe("secret");
  expect(guarded.accessOrThrow(Rights.WRITE)).toBe("secret");
  expect(guarded.access(Rights.all)).toBeUndefined();
  expect(codeOf(() => guarded.accessOrThrow(Rights.all))).toBe("ERR_CAP_PERMISSION");
  expect(accessUnchecked()).toBe("secret");
  expect("accessUnchecked" in guarded).toBe(false);
});

test("throws the caller's error", () => {
  expect(() => guarded.accessOrThrow(Rights.all, new RangeError("no"))).toThrow(RangeError);
  expect(() => guarded.accessOrThrow(Rights.all, (missing) => new Error(String(missing)))).toThrow(
    /^EXECUTE$/,
  );
});

test("narrows, and never widens", () => {
  const reader = guarded.narrow(Rights.READ);
  expect([reader.canAccess(Rights.WRITE), guarded.canAccess(Rights.WRITE)]).toEqual([false, true]);
  expect(codeOf(() => reader.narrow(Rights.WRITE))).toBe("ERR_CAP_PERMISSION");
});

test("refuses the empty set and the sets of another definition", () => {
  expect(codeOf(() => guarded.narrow(Rights.empty).access(Rights.empty))).toBe("ERR_CAP_ARGUMENT");
  const other = defineFlags("Other", { READ: 1 }).READ;
  expect(codeOf(() => guarded.access(other as never))).toBe("ERR_CAP_ARGUMENT");
});

test("cannot be forged or edited", () => {
  const lookalike = Object.create(guarded, { rights: { value: Rights.all } });
  for (const fake of [lookalike, new Proxy(guarded, {}), { rights: Rights.all }])
    for (const method of [guarded.canAccess, guarded.access, guarded.accessOrThrow, guarded.narrow])
      expect(codeOf(() => Reflect.apply(method, fake, [Rights.READ]))).toBe("ERR_CAP_FORGED");
  expect(codeOf(() => Reflect.construct(guarded.constructor, []))).toBe("ERR_CAP_FORGED");
  expect(codeOf(() => guard(1, {} as never))).toBe("ERR_CAP_FORGED");
  expect([guarded, Object.getPrototypeOf(guarded)].map(Object.isFrozen)).toEqual([true, true]);
  expect(JSON.stringify(guarded)).toBe("{}");
});
