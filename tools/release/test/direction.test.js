// Lint holds the direction of imports. A later override replaces an earlier one's patterns, so an
// edit to .oxlintrc.json can drop a rule unnoticed.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
const ROOT = join(import.meta.dirname, "../../..");
const WRONG = {
    core: ["node:fs", "@capward/runtime", "zod"],
    runtime: ["node:fs/promises", "@capward/std", "@capward/core/unchecked"],
    typestate: ["@capward/runtime", "zod"],
    rights: ["capward"],
    std: ["@capward/runtime", "@capward/core/unchecked", "capward/testing"],
    threads: ["@capward/typestate"],
    cluster: ["@capward/core/unchecked", "capward"],
    audit: ["@capward/core"],
    conformance: ["@capward/checker"],
    checker: ["@capward/conformance"],
    capward: ["@capward/audit", "@capward/core/unchecked"],
    unlisted: ["@capward/std"],
};
const RIGHT = {
    core: ["./a.js", "../b/c.js"],
    runtime: ["@capward/core", "@capward/core/internal"],
    std: ["@capward/core"],
    threads: ["@capward/core/unchecked"],
    capward: ["@capward/std"],
};
test("lint refuses each import that points the wrong way, and no other", () => {
    const cwd = mkdtempSync(join(tmpdir(), "capward-lint-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    cpSync(join(ROOT, ".oxlintrc.json"), join(cwd, ".oxlintrc.json"));
    const write = (imports) => Object.entries(imports).flatMap(([name, specifiers]) => specifiers.map((specifier) => {
        const file = `packages/${name}/src/${specifier.replace(/\W/g, "_")}.ts`;
        mkdirSync(dirname(join(cwd, file)), { recursive: true });
        writeFileSync(join(cwd, file), `export { a } from "${specifier}";`);
        return file;
    }));
    write(RIGHT);
    const wrong = write(WRONG);
    const oxlint = join(ROOT, "node_modules/oxlint/bin/oxlint");
    const { stdout } = spawnSync(process.execPath, [oxlint, "--format=json"], { cwd });
    const refused = JSON.parse(String(stdout))
        .diagnostics.filter(({ code }) => code.includes("no-restricted-imports"))
        .map(({ filename }) => filename);
    expect(new Set(refused)).toEqual(new Set(wrong));
}, 60_000);
