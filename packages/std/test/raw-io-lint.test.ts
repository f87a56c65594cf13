import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const inRepository = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const RAW = [
  'export { readFileSync } from "node:fs";',
  'export * as promises from "node:fs/promises";',
  'export { connect } from "node:net";',
  'import dgram from "dgram"; export { dgram };',
  'export const tls = import("node:tls");',
  'export const undici = import("undici");',
  'export const dns = process.getBuiltinModule("node:dns");',
  'export const home = process.env["HOME"];',
  "export const { env } = process;",
  "export const get = fetch;",
];
const HARMLESS = ['export type { Stats } from "node:fs";', 'export { join } from "node:path";'];

test("lint refuses raw I/O in a file whose name does not announce it", () => {
  const root = mkdtempSync(join(tmpdir(), "capward-lint-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const source = join(root, "packages/std/src");
  mkdirSync(source, { recursive: true });
  copyFileSync(inRepository(".oxlintrc.json"), join(root, ".oxlintrc.json"));
  for (const name of ["plain.ts", "ambient.ts", "open-unchecked.ts"])
    writeFileSync(join(source, name), [...RAW, ...HARMLESS].join("\n"));

  const oxlint = inRepository("node_modules/oxlint/bin/oxlint");
  const { stdout } = spawnSync(process.execPath, [oxlint, "-f", "unix"], { cwd: root });
  const refused = new Set(stdout.toString().match(/[\w-]+\.ts:\d+/g));
  expect(refused).toEqual(new Set(RAW.map((_, i) => `plain.ts:${i + 1}`)));
}, 30_000);
