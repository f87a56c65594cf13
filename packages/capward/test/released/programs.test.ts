import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const MODULES = join(import.meta.dirname, "../../../../node_modules");
const TIMEOUT = 60_000;
const compilerOptions = {
  strict: true,
  target: "es2023",
  lib: ["es2023", "esnext.disposable"],
  module: "nodenext",
  types: ["node"],
  skipLibCheck: true,
};
const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

describe.each(releases)("a program written for %s", (release) => {
  const stored = join(import.meta.dirname, release);
  const programs = readdirSync(stored).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
  let cwd;
  const node = (...args) =>
    spawnSync(process.execPath, args, { cwd, encoding: "utf8", timeout: TIMEOUT });

  beforeAll(() => {
    cwd = mkdtempSync(join(tmpdir(), "capward-released-"));
    cpSync(stored, cwd, { recursive: true });
    symlinkSync(MODULES, join(cwd, "node_modules"), "junction");
    writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
    writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    const { status, stdout } = node(join(MODULES, "typescript/bin/tsc"));
    if (status !== 0) throw new Error(`The programs no longer compile:\n${stdout}`);
  }, TIMEOUT);
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));

  test.each(programs)("%s prints what it did then", { timeout: TIMEOUT }, (name) => {
    const { status, stdout, stderr } = node(`${name}.js`);
    const expected = readFileSync(join(stored, `${name}.out`), "utf8");
    expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: expected });
  });
});
