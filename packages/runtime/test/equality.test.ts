import assert from "node:assert";
import { inspect } from "node:util";
import { combine, defineScope, isCap, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, limited, requireApproval, revocable } from "@capward/runtime";
import { chai, describe, expect, onTestFinished, test } from "vitest";

const { grant } = testRoot();
const scope = (name = "tables") => defineScope("db", () => true, { name });
const db = grant("db");
const tables = scope();
const budget = limited(db, { uses: 1 }).cap;
const { approvers } = requireApproval(db, { of: 2, need: 2 });

const DIFFERENT = {
  permissions: [grant("fs"), grant("net")],
  "a parent and its child": [db, db.narrow("db.read")],
  "scoped and not": [db, db.within(tables)],
  "scopes of one name": [db.within(tables), db.within(scope())],
  "two budgets": [budget, limited(db, { uses: 1 }).cap],
  "two switches": [revocable(db).cap, revocable(db).cap],
  "two deadlines": [expiring(db, { ms: 1 }).cap, expiring(db, { ms: 1 }).cap],
  "the order of parts": [combine(db, budget), combine(budget, db)],
  "the ninth scope": [tables, scope()].map((last) =>
    [...Array(8).fill(tables), last].reduce((cap, each) => cap.within(each), db),
  ),
  "a copy": [db, { ...db }],
  "an heir": [db, Object.create(db)],
  "a permission named like a built-in type": [grant("Date"), grant("Array")],
  scopes: [tables, scope()],
  uses: [startUse(db), startUse(budget)],
  approvers,
  roots: [testRoot(), testRoot()],
};
const SAME = {
  itself: [budget, budget],
  "one set of permissions": [grant("fs", "net"), grant("net", "fs", "fs.read")],
  "one scope and one budget": [budget.within(tables), budget.within(tables)],
};

describe.each(
  Object.entries({
    toEqual: (a, b) => expect(a).toEqual(b),
    toStrictEqual: (a, b) => expect(a).toStrictEqual(b),
    chai: (a, b) => chai.assert.deepEqual(a, b),
    deepStrictEqual: assert.deepStrictEqual,
    deepEqual: assert.deepEqual,
  }),
)("%s", (_, compare) => {
  test.each(Object.entries(DIFFERENT))("tells apart %s", (_, [a, b]) => {
    const failure = expect.objectContaining({ name: "AssertionError" });
    expect(() => compare(a, b)).toThrow(failure);
    expect(() => compare({ held: [b] }, { held: [a] })).toThrow(failure);
  });

  test.each(Object.entries(SAME))("accepts %s", (_, [a, b]) => {
    expect(() => compare({ held: [a] }, { held: [b] })).not.toThrow();
  });
});

test("a failure shows what each side holds", () => {
  const [a, b] = [db.within(tables), grant("net")];
  expect(() => expect(a).toEqual(b)).toThrow("Cap<db within tables> to deeply equal Cap<net>");
  expect(() => assert.deepStrictEqual(a, b)).toThrow(/holds db within tables[^]*holds net/);
});

test("copies are still empty, and a borrowed tag makes no capability", () => {
  const cap = budget.within(tables);
  expect([JSON.stringify(cap), inspect(structuredClone(cap)), inspect({ ...cap })]).toEqual(
    Array(3).fill("{}"),
  );
  expect(isCap({ [Symbol.toStringTag]: cap[Symbol.toStringTag] })).toBe(false);
});

test("a replaced WeakMap method is shown no restriction", () => {
  const { cap } = revocable(db);
  const { get, set } = WeakMap.prototype;
  const restore = () => void Object.assign(WeakMap.prototype, { get, set });
  onTestFinished(restore);
  let calls = 0;
  WeakMap.prototype.get = WeakMap.prototype.set = () => calls++;
  const tag = cap[Symbol.toStringTag];
  restore();
  expect([calls, tag]).toEqual([0, expect.stringMatching(/^holds db restriction #\d+$/)]);
});
