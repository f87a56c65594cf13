import { readFileSync, symlinkSync } from "node:fs";
import { expect } from "vitest";
import { project, test } from "./project.js";

const GRANT = { allow: { fs: ["."] }, deny: { fs: ["é.key"] } };
const TEXT = `// Mine\r\n${JSON.stringify(GRANT).replace(/}$/, ",}")}\r\n`;

test.for([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["big-endian UTF-16 without a mark", Buffer.from(TEXT, "utf16le").swap16()],
] as const)("reads a grant in %s, with comments", async ([, bytes]) => {
  const { sh } = project({ "g.json": bytes, "é.key": "key" });
  expect((await sh(["--grant", "g.json"], "cat a.txt é.key")).stdout).toBe("a");
});

test.for([
  [Buffer.from(TEXT, "latin1"), "Cannot read g.json: it is not UTF-8"],
  ['{ "allow": {}, "deny": {},\n"deny": {} }', 'g.json:2:1: the key "deny" is given twice'],
  ['{ "allow": {\n"fs": [".", 1] } }', 'g.json:2:13: grant.allow["fs"][1] must be'],
  ['{ "allow": {', "g.json:1:13: not valid JSON"],
  ["", "g.json:1:1: not valid JSON"],
] as const)("a wrong file runs nothing (%#)", async ([content, message]) => {
  const result = await project({ "g.json": content }).sh(["--grant", "g.json"], "echo ran");
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a name is looked up in capward.json, and its denies bind the flags too", async () => {
  const grants = { build: { allow: { "env.read": ["MINE"] }, deny: { fs: ["b"] } } };
  const { sh } = project({
    "capward.json": JSON.stringify({ version: 1, grants }),
    b: "b",
    build: "{}",
  });
  expect((await sh(["--grant", "build", "--read", "."], "cat a.txt b; echo $MINE")).stdout).toBe(
    "amine\n",
  );
  expect((await sh(["--grant", "biuld"], "true")).stderr).toContain("It has: build.");
});

test("a grant that lists programs judges the command", async () => {
  const { sh, call } = project({ "g.json": '{ "allow": { "process.spawn": ["echo"] } }' });
  expect((await call(["run", "--grant", "g.json", "echo", "ran"])).stdout).toBe("ran\n");
  expect(await sh(["--grant", "g.json"], "echo ran")).toMatchObject({ code: 2, stdout: "" });
});

test.for([
  ["conf/g.json", "conf/g.json", "conf"],
  ["link.json", "link.json", "conf/g.json"],
  ["link.json", "link.json", "middle.json"],
  ["through/g.json", "through/g.json", "through"],
  ["all", "capward.json", "capward.json"],
])("the command cannot change the policy %s (%s, %s)", async ([flag, file, part]) => {
  const grant = { allow: { fs: ["."] } };
  const { sh, cwd } = project({
    "conf/g.json": JSON.stringify(grant),
    "capward.json": JSON.stringify({ version: 1, grants: { all: grant } }),
  });
  symlinkSync("conf/g.json", `${cwd}/middle.json`);
  symlinkSync("middle.json", `${cwd}/link.json`);
  symlinkSync("conf", `${cwd}/through`);
  const before = readFileSync(`${cwd}/${file}`, "utf8");
  const changes = [
    `echo x >>${file}`,
    `truncate -s0 ${file}`,
    `echo x >new && mv -f new ${file}`,
    `ln -L ${file} hard && echo x >hard`,
    `mv ${part} away`,
    `rm -r ${part}`,
  ];
  const script = `${changes.map((one) => `(${one}) && echo '${one}'`).join("; ")}; echo x >conf/other && cat ${file}`;
  expect((await sh(["--grant", flag], script)).stdout).toBe(before);
  expect((await sh(["--write", "."], script)).stdout).toContain(changes[0]);
});

test.for([
  [["--grant", "g.json"], 'g.json:1:25: grant.allow["FS.read"] has no effect', '"fs.read"?'],
  [["--read", "scr"], '--read: "scr" does not exist', ""],
  [["--except", ".env,k.pem"], '--except: ".env,k.pem" may deny nothing', '".env" and "k.pem"'],
  [["--except", "\x1b[2J "], String.raw`--except: "\u001b[2J " may deny nothing`, ""],
] as const)("a likely mistake gets one warning, and the command runs (%#)", async (row) => {
  const [flags, start, advice] = row;
  const { sh } = project({ "g.json": '{ "allow": { "FS.read": ["."] } }' });
  const { code, stdout, stderr } = await sh([...flags], "echo ran");
  expect([code, stdout]).toEqual([0, "ran\n"]);
  expect(stderr).toMatch(/^capward run: warning: [ -~]+\n$/);
  expect(stderr).toContain(start);
  expect(stderr).toContain(advice);
});

test("braces in --except are alternatives, and sound flags get no warning", async () => {
  const flags = ["--read", ".", "--write", "out", "--read", "out/a", "--except", "*.{pem,key}"];
  const { sh } = project({ "k.pem": "p", "k.key": "k" });
  const result = await sh(flags, "cat a.txt k.pem k.key 2>/dev/null; true");
  expect(result).toEqual({ code: 0, stdout: "a", stderr: "" });
});
