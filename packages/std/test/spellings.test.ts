import { dir, envVars, file, hosts, programs, publicHosts } from "@capward/std";
import { child, endsInSeparator, targetOf } from "@capward/std/internal";
import { expect, test } from "vitest";

test.each<any>([
  ['dir(".")', () => dir(".")],
  ['dir(".") with exceptions', () => dir(".", { except: ["a"] })],
  ['file("a")', () => file("a")],
  ['hosts("a.test","b.test")', () => hosts("a.test", "b.test")],
  ["publicHosts()", () => publicHosts()],
  ['envVars("A", "B_*")', () => envVars("A", "B_*")],
  ['programs("sh", "sleep")', () => programs("sh", "sleep")],
])("a scope calls itself %s", (name, make) => {
  expect(String(make())).toBe(name);
});

test.each([
  ["a.test", "a.test:80"],
  ["::1", "[::1]:80"],
  ["[::1]", "[::1]:80"],
])("the target of %s is %s", (host, target) => {
  expect(targetOf(host, 80)).toBe(target);
});

test.skipIf(process.platform === "win32")(
  "a child's path has one separator before its name",
  () => {
    expect([child("/", "a"), child("/b", "a")]).toEqual(["/a", "/b/a"]);
  },
);

test("only a last separator ends a path", () => {
  expect([endsInSeparator("a/"), endsInSeparator("/a")]).toEqual([true, false]);
});
