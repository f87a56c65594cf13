import { expect, it } from "vitest";
import { defineCertifier, exhaustiveMap, typeEquality } from "../../src/proofs/index.js";
import { expectRefusal } from "./refused.js";

it("certifies only what passes", () => {
  const small = defineCertifier("small", (n) => n < 3);
  expect(small.certify(0).value).toBe(0);
  expect(small.unwrap(small.tryCertify(2))).toBe(2);
  expect(small.tryCertify(3)).toBeUndefined();
  expectRefusal(() => small.certify(3), "ARGUMENT", '"small"');
});

it("takes only a boolean as a verdict", () => {
  for (const check of [async () => false, () => "yes", () => undefined])
    expectRefusal(() => defineCertifier("x", check).tryCertify(1), "ARGUMENT", "true or false");
  expectRefusal(() => defineCertifier("x", true), "ARGUMENT", "check");
});

it("maps exactly the listed keys, as they were", () => {
  const values = { en: "Hello", ["__proto__"]: "odd" };
  const map = exhaustiveMap(["en", "__proto__"], values);
  values.en = "changed";
  expect(map.keys.map(map.get)).toEqual(["Hello", "odd"]);
  expect(["en", "toString", ["en"]].map(map.has)).toEqual([true, false, false]);
  expectRefusal(() => map.get("toString"), "ARGUMENT", "one of [en, __proto__]");
});

it.each([
  [["en", "toString"], { en: 1 }, 'no entry for "toString"'],
  [["en"], { en: 1, de: 2 }, '"de"'],
  [["en", "en"], { en: 1 }, "listed once"],
  [[1], { 1: 1 }, "a string"],
  ["en", {}, "keys"],
  [[], null, "values"],
])("refuses the map %j %j", (keys, values, text) => {
  expectRefusal(() => exhaustiveMap(keys, values), "ARGUMENT", text);
});

it("casts across an equality without touching the value", () => {
  const value = {};
  expect(typeEquality().flip().andThen(typeEquality()).cast(value)).toBe(value);
});
