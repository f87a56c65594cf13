import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parsePage } from "../src/page.js";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const read = (page) => parsePage(readFileSync(join(root, page), "utf8"));
const markdownIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name.replaceAll(sep, "/")}`);
export const manual = markdownIn("docs");
export const pages = [
  ...readdirSync(root).filter((name) => name.endsWith(".md")),
  ...manual,
  ...markdownIn("specs"),
  ...readdirSync(join(root, "packages")).map((name) => `packages/${name}/README.md`),
];
export const blocks = pages.flatMap((page) =>
  read(page).blocks.map((block) => ({ ...block, page })),
);
export const written = (language) => blocks.filter((block) => block.language === language);
