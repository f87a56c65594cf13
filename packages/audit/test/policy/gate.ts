import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { folder, found, run } from "../cli/run.js";
import { write } from "../write.js";

export const SPAWNS = `import { exec } from "node:child_process";\nexport function start(line) { exec(line); }\n`;

export const saved = (root) => readFileSync(join(root, "capward-baseline.json"), "utf8");

/** An installed package, as files for `folder`. */
export function dep(name, files, manifest = {}) {
  const all = { "package.json": { name, version: "1.0.0", ...manifest }, ...files };
  return Object.fromEntries(Object.entries(all).map(([k, v]) => [`node_modules/${name}/${k}`, v]));
}

/** Writes the files, and removes those that are `null`. */
export function change(root, files) {
  for (const [path, content] of Object.entries(files)) {
    if (content === null) rmSync(join(root, path), { recursive: true });
    else write(root, { [path]: content });
  }
  return root;
}

/** What `--diff` finds new after a change, as "file:line permission". It fails on just that. */
export async function newAfter(before, changes, flags = "") {
  const root = folder(before);
  expect((await run(root, `init${flags}`)).code).toBe(0);
  const { code, report } = await found(change(root, changes), "audit --diff");
  const fresh = [
    ...report.findings.map(({ file, line, permission }) => `${file}:${line} ${permission}`),
    ...report.skipped.map(({ file }) => `${file} skipped`),
  ].map((text) => text.replace("node_modules/", ""));
  expect(code).toBe(fresh.length > 0 ? 1 : 0);
  return fresh;
}
