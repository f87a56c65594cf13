import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allows } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { applyGrant } from "../../src/index.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

test.each(releases)("a grant that %s read gives the same answers, and no warning", (release) => {
  const json = (name) => JSON.parse(readFileSync(join(import.meta.dirname, release, name), "utf8"));
  const cwd = mkdtempSync(join(tmpdir(), "capward-grant-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const warned = vi.spyOn(process, "emitWarning");
  const cap = applyGrant(testRoot().grant("*"), json("grant.json"), { cwd });
  for (const [permission, answers] of Object.entries<object>(json("answers.json")))
    for (const [name, expected] of Object.entries(answers)) {
      const target = /^(fs|process)/.test(permission) ? join(cwd, name) : name;
      expect(allows(cap, permission as "*", target), `${permission} ${name}`).toBe(expected);
    }
  expect(warned).not.toHaveBeenCalled();
});
