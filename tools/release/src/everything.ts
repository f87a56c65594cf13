// Most dependencies are loaded at first use, so importing `capward` shows little about an install.
import assert from "node:assert/strict";
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { copyFixture, manifestOf, runWith } from "./folder.js";

/** The audit runs these where nothing can be preloaded. Its finding in a Flow file needs both. */
const PARSERS = ["oxc-parser", "hermes-parser"];

/** `directory` has `capward` installed. */
export function useEverything(directory: string): void {
  const inside = realpathSync(directory);
  const cwd = join(inside, "everything");
  copyFixture("everything", cwd);
  const env = { NODE_OPTIONS: `--import=${pathToFileURL(join(cwd, "record.js")).href}` };
  process.stdout.write(runWith(env, cwd, process.execPath, "main.js"));

  const loaded = new Set(
    readFileSync(join(cwd, "loaded.txt"), "utf8")
      .split("\n")
      .filter((path) => path.startsWith(inside))
      .map((path) => /.*\/node_modules\/((@[^/]+\/)?[^/]+)/.exec(path)?.[1]),
  );
  // The root lists every layer of `capward`, and all that they depend on.
  const { dependencies, optionalDependencies } = manifestOf(".");
  const missed = Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => !loaded.has(name) && !PARSERS.includes(name),
  );
  assert.deepEqual(missed, [], `fixtures/everything did not load ${missed.join(", ")}`);
}
