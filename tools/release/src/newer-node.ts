import { existsSync, readdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { ROOT, runWith } from "./folder.js";

export const TESTED_LAYERS: readonly string[] = readdirSync(join(ROOT, "packages")).filter(
  (layer) => existsSync(join(ROOT, "packages", layer, "test")),
);

/** Runs a package's tests on another version of Node. */
export function testOnNode(node: string, layer: string): void {
  const env = { PATH: dirname(node) + delimiter + process.env["PATH"] };
  const vitest = join(ROOT, "node_modules/vitest/vitest.mjs");
  runWith(env, join(ROOT, "packages", layer), node, vitest, "run", "--testTimeout=120000");
}
