import { execFileSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { readJson } from "../../src/project/json.js";
import { MAX_FILE_BYTES, readText } from "../../src/project/read-text.js";
import { tree } from "./tree.js";

test.each(["", "\ufeff"])("each encoding gives the same text (mark %j)", (mark) => {
  const text = "let é = '😀';\r\n";
  const wide = () => Buffer.from(mark + text, "utf16le");
  const root = tree({ a: mark + text, b: wide(), c: wide().swap16() });
  expect(["a", "b", "c"].map((name) => readText(`${root}/${name}`))).toEqual([text, text, text]);
});

test("a file that cannot be read gives a reason without its path", () => {
  const root = tree({ big: "" });
  truncateSync(`${root}/big`, MAX_FILE_BYTES + 1);
  execFileSync("mkfifo", [`${root}/pipe`]);
  expect(() => readText(`${root}/big`)).toThrow(/^too large/);
  expect(() => readText(`${root}/pipe`)).toThrow(/^not a regular file$/);
  expect(() => readText(`${root}/none`)).toThrow(/^cannot be read \(ENOENT\)$/);
});

test("JSON may have comments and trailing commas, and an error has a place", () => {
  const root = tree({ good: '// note\n{"a": [1,],}', bad: '{\n  "a" 1}' });
  expect(readJson(`${root}/good`)).toStrictEqual({ a: [1] });
  expect(() => readJson(`${root}/bad`)).toThrow("line 2, column 7: colon expected");
});
