import { expect, test } from "vitest";
import { linuxRules, macRules, windowsRules } from "../../src/fs/paths/rules.js";

const r = String.raw;

test.each<[string, string, boolean]>([
  [r`C:\app`, r`c:\APP\a.txt`, true],
  [r`C:\app`, "C:/app/a.txt", true],
  ["C:\\", r`C:\app`, true],
  [r`C:\app`, r`\\?\C:\app\a.txt`, true],
  [r`\\host\share\app`, r`\\?\UNC\HOST\share\app\a`, true],
  [r`C:\app`, r`C:\app\console.txt`, true],
  [r`C:\app`, r`C:\app-old\a`, false],
  [r`C:\app`, r`D:\app\a`, false],
  [r`C:\app`, r`C:app\a`, false],
  [r`C:\app\sub`, r`C:\app`, false],
  [r`C:\straße`, r`C:\STRASSE\a`, false],
  [r`\\host\share`, r`\\host\share2\a`, false],
  [r`\\host\share`, r`\\other\share\a`, false],
  [r`C:\app`, r`\\.\C:\app\a`, false],
  [r`\\.\pipe`, r`\\.\pipe\a`, false],
  ...["NUL", "con", "COM1", "lpt9.txt", "aux .log", "CONIN$", "a.txt:stream", "a.", "a ", ".."].map(
    (name): [string, string, boolean] => [r`C:\app`, `C:\\app\\${name}`, false],
  ),
])("Windows: %s contains %s: %s", (root, target, expected) => {
  expect(windowsRules.contains(root, target)).toBe(expected);
});

test.each<[string, boolean]>([
  [".ENV", true],
  [".env.", true],
  [".env::$DATA", true],
  ["ENV~1", true],
  [r`.env\x`, true],
  [".env2", false],
  ["a.txt", false],
])("Windows: %s may be the exception .env: %s", (name, expected) =>
  expect(windowsRules.mayContain(r`C:\app\.env`, `C:\\app\\${name}`)).toBe(expected),
);

test("on macOS an exception covers other spellings, and a scope does not", () => {
  expect(macRules.mayContain("/app/caf\u00e9", "/app/CAFE\u0301/a")).toBe(true);
  expect(macRules.contains("/app", "/APP/a")).toBe(false);
  expect(linuxRules.mayContain("/app/.env", "/app/.ENV")).toBe(false);
});
