import { join } from "node:path";
import { expect, test } from "vitest";
import { brokenLinks } from "../src/links.js";
import { blocks, manual, pages, read, root, written } from "./pages.js";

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
