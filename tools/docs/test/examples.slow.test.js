import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { claimedOutput } from "../src/claims.js";
import { compile } from "../src/compile.js";
import { run } from "../src/run.js";
import { written } from "./pages.js";

describe("examples", () => {
  const folder = mkdtempSync(join(tmpdir(), "capward-docs-"));
  let complaints;
  beforeAll(() => {
    complaints = compile(written("ts"), folder);
  }, 120_000);
  afterAll(() => rmSync(folder, { recursive: true }));

  test("all compile", () => {
    expect(written("ts").map(({ page }) => page)).toEqual(
      expect.arrayContaining(["README.md", "docs/library/files.md", "docs/guide/1-the-problem.md"]),
    );
    expect(complaints).toBe("");
  });

  test.concurrent.for(written("ts").filter((block) => !block.notRun))(
    "$page:$line does what its comments say",
    { timeout: 60_000 },
    async (example, { expect }) => {
      expect(await run(example, folder)).toBe(claimedOutput(example.code));
    },
  );
});
