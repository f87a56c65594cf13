import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emptyProject, run, type Tarballs } from "./folder.js";

/** A new project in which each package can load only what it declares. */
export function pnpmProject(
  pnpm: string,
  directory: string,
  tarballs: Tarballs,
  ...names: string[]
): string {
  const overrides = Object.fromEntries(
    Object.entries(tarballs).map(([name, file]) => [name, `file:${file}`]),
  );
  const settings = { hoist: false, publicHoistPattern: [], updateNotifier: false, overrides };
  writeFileSync(join(emptyProject(directory), "pnpm-workspace.yaml"), JSON.stringify(settings));
  const wanted = names.map((name) => tarballs[name] ?? name);
  run(directory, pnpm, "add", "--ignore-scripts", "--prefer-offline", ...wanted);
  for (const hoisted of ["@capward/std", ".pnpm/node_modules/@capward"])
    assert(!existsSync(join(directory, "node_modules", hoisted)), `pnpm hoisted ${hoisted}`);
  return directory;
}
