import { expect, test } from "vitest";
import { entry, unlisted } from "../src/mutation/survivors.js";

const known = {
  file: "core/src/a.ts",
  line: 3,
  context: "if (left > 0) pay();",
  original: "left > 0",
  replacement: "true",
};
const list = `All mutants: 1 of 2 killed\n\n${entry(known)}\n`;

test("a listed survivor may move, be indented anew, or be killed", () => {
  const moved = { ...known, line: 40, context: `    ${known.context}` };
  expect(unlisted([moved], list)).toEqual([]);
  expect(unlisted([moved], list.replaceAll("\n", "\r\n"))).toEqual([]);
  expect(unlisted([], list)).toEqual([]);
});

test.each([
  { file: "core/src/b.ts" },
  { context: "if (left > 0) allow();" },
  { original: "pay()" },
  { replacement: "false" },
])("another survivor is not excused: %o", (change) => {
  const other = { ...known, ...change };
  expect(unlisted([known, other], list)).toEqual([other]);
  expect(unlisted([other], list)).toEqual([other]);
});

test("an entry excuses only one of two that are alike", () => {
  const both = [known, { ...known, line: 9 }];
  expect(unlisted(both, list)).toEqual(both);
  expect(unlisted(both, list + entry(known))).toEqual([]);
});
