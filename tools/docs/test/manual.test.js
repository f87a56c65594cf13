import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { claimedOutput } from "../src/claims.js";
import { compile } from "../src/compile.js";
import { brokenLinks } from "../src/links.js";
import { parsePage } from "../src/page.js";
import { run } from "../src/run.js";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const read = (page) => parsePage(readFileSync(join(root, page), "utf8"));
const markdownIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name.replaceAll(sep, "/")}`);
const manual = markdownIn("docs");
const pages = [
  ...readdirSync(root).filter((name) => name.endsWith(".md")),
  ...manual,
  ...markdownIn("specs"),
  ...readdirSync(join(root, "packages")).map((name) => `packages/${name}/README.md`),
];
const blocks = pages.flatMap((page) => read(page).blocks.map((block) => ({ ...block, page })));
const written = (language) => blocks.filter((block) => block.language === language);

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

test("no code escapes the compiler under another label", () => {
  const known = ["ts", "json", "sh", "text", "quint", "yaml"];
  expect(blocks.filter((block) => !known.includes(block.language))).toEqual([]);
});

test.for(written("json"))("$page:$line is JSON", ({ code }) => {
  expect(() => JSON.parse(code)).not.toThrow();
});

test.for(pages)("the links in %s resolve", (page) => {
  expect(brokenLinks(join(root, page))).toEqual([]);
});

test("the index links every page of the manual", () => {
  const linked = read("docs/README.md").links.map((link) => `docs/${link}`);
  expect(["docs/README.md", ...linked]).toEqual(expect.arrayContaining(manual));
});
