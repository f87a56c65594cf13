import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

function run(example, ...args) {
  const file = fileURLToPath(new URL(`../../examples/dist/${example}.js`, import.meta.url));
  return spawnSync(process.execPath, [file, ...args], { encoding: "utf8" });
}

function temporary() {
  const directory = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

test("the tour summarises a directory and shows each refusal", () => {
  const directory = temporary();
  writeFileSync(`${directory}/a.txt`, "12345");
  writeFileSync(`${directory}/b.\u001b[2J`, "1");
  const { stdout, status } = run("tour", directory);
  expect(status).toBe(0);
  expect(stdout).toMatch(/\.txt +1 files +5 bytes/);
  expect(stdout).not.toContain("\u001b");
  expect(stdout.match(/ERR_CAP_\w+/g)).toEqual([
    "ERR_CAP_SCOPE",
    "ERR_CAP_PERMISSION",
    "ERR_CAP_FORGED",
    "ERR_CAP_REVOKED",
  ]);
  expect(readdirSync(directory)).toHaveLength(2);
});

test("the tour names a directory that is missing", () => {
  const { stderr, status } = run("tour", `${temporary()}/missing`);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^Cannot summarise .*missing: ENOENT/);
});

test.each<[string, RegExp]>([
  [
    "checkout",
    /no transition "pay" in the state "shopping"[^]*pay: paying -> shopping[^]*Receipt: tea and milk\n$/,
  ],
  ["connection-protocol", /^wrong password\nready\nERR_CAP_CONSUMED\nclosed\n$/],
  ["checked-precondition", /released\n.*ERR_CAP_CONSUMED\n.*ERR_CAP_FORGED\n$/],
  ["start-up-window", /^Loaded capward\nAfter start-up: ERR_CAP_REVOKED\n$/],
  ["timed-migration", /^Migrated [1-9]\d* of 1000 records, then ERR_CAP_EXPIRED\n/],
  ["audit-trail", /allowed fs.read .*package.json\nrefused fs.read .*ERR_CAP_SCOPE\n[^]*targets/],
  [
    "two-person-approval",
    /^nobody: ERR_CAP_UNAPPROVED\n.*twice: ERR_CAP_UNAPPROVED\nboth: deployed\nagain: ERR_CAP_EXHAUSTED\n$/,
  ],
])("%s", (example, output) => {
  expect(run(example, temporary())).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(output),
  });
});
