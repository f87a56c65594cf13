import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { checkGrant } from "../../src/grant/document.js";

const schema = JSON.parse(
  readFileSync(new URL("../../grant.schema.json", import.meta.url), "utf8"),
);
const fitsSchema = new Ajv({ allowMatchingProperties: true }).compile(schema);

function isValid(grant: unknown): boolean {
  try {
    return checkGrant(grant).version === 1;
  } catch (error) {
    expect(error).toMatchObject({ code: "ERR_CAP_ARGUMENT" });
    return false;
  }
}

const MALFORMED: [unknown, string][] = [
  [null, "grant must be a plain object"],
  [[], "got a list"],
  [{}, "grant.allow must be a plain object"],
  [{ allow: {}, denny: {} }, "grant.denny is an unknown key"],
  [{ allow: {}, version: 2, future: 1 }, "grant.version must be 1"],
  [{ allow: {}, $schema: 1 }, "grant.$schema must be a string"],
  [{ allow: {}, deny: null }, "grant.deny must be a plain object"],
  [{ allow: { "fs.raed": true } }, 'grant.allow["fs.raed"]: A built-in permission must be'],
  [{ allow: { fs: "." } }, 'grant.allow["fs"] must be true or a list'],
  [{ allow: {}, deny: { fs: false } }, 'grant.deny["fs"] must be true or a list'],
  [{ allow: { fs: [".", "src/*"] } }, 'grant.allow["fs"][1] must be a file or directory'],
  [{ allow: {}, deny: { fs: ["~/.ssh"] } }, 'grant.deny["fs"][0] must be a path without "~"'],
  [{ allow: {}, hide: true }, "grant.hide must be a list of paths"],
  [{ allow: {}, hide: { fs: [".env"] } }, "grant.hide must be a list of paths"],
  [{ allow: {}, hide: [".env", "~/.ssh"] }, 'grant.hide[1] must be a path without "~"'],
  [{ allow: { net: ["https://a.test"] } }, 'grant.allow["net"][0] must be a host pattern'],
  [{ allow: { env: ["KEY=secret"] } }, 'got "KEY=…"'],
  [{ allow: { db: Array(10_001).fill("a") } }, "at most 10000 entries"],
];

test.each(MALFORMED)(
  "a mistake is named with its place, and the schema sees it (%#)",
  (grant, message) => {
    expect(() => checkGrant(grant)).toThrow(message);
    expect(fitsSchema(grant)).toBe(false);
  },
);

test("a checked grant has the key hide only if it hides something, since older readers refuse it", () => {
  expect(checkGrant({ allow: {}, hide: [] })).toStrictEqual({ version: 1, allow: {}, deny: {} });
  expect(checkGrant({ allow: {}, hide: [".env"] }).hide).toEqual([".env"]);
});

test("a deny that would hold nothing back is refused", () => {
  expect(() => checkGrant({ allow: { fs: true }, deny: { files: [".env"] } })).toThrow(
    'grant.deny["files"] denies nothing',
  );
  expect(() => checkGrant({ allow: { fs: true }, deny: new Map([["fs", true]]) })).toThrow("plain");
  expect(() => checkGrant({ allow: { fs: true }, deny: { fs: undefined } })).toThrow("true or");
});

test("the schema and the validator agree on every key with every entry", () => {
  const keys =
    "* fs fs.read fs.write fs.x net net.connect net.listen env env.read env.write process process.spawn process.thread process.x db db.read fsx a..b";
  const anywhere = ["", "a", "a\0", "a*", "*", "*.a", "a b", 1, null, "a".repeat(4097)];
  const notHosts = ["~", "~/a", "~a", "!a", "!*", "*/..", "*/../a", "../*", "a=b", "**/.env"];
  const hosts = ["a.test:443", "*:80", "[::1]:80", "10.0.0.0/8", "http://a.test", "u@a.test"];
  hosts.push("unix:80", "unix:/run/a b.sock", "unix:", "unix:@a", "unix:~/a", "unix:/a/*");
  const verdicts = new Set();
  for (const key of keys.split(" ")) {
    const entries = [
      ...anywhere.slice(0, key.startsWith("net") ? -1 : undefined),
      ...(key.startsWith("net") ? hosts : notHosts),
    ];
    for (const value of [true, false, "a", {}, [], ...entries.map((entry) => [entry])]) {
      for (const grant of [
        { allow: { [key]: value } },
        { allow: { "*": true }, deny: { [key]: value } },
        { allow: {}, hide: value },
      ]) {
        expect(fitsSchema(grant), JSON.stringify(grant)).toBe(isValid(grant));
        verdicts.add(isValid(grant));
      }
    }
  }
  expect(verdicts.size).toBe(2);
});
