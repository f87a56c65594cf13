import { join, relative } from "node:path";
import { readCatalog } from "../catalog/catalog.js";
import { findDriver, ownerOf } from "../catalog/drivers.js";
import type { Layout } from "../layout.js";
import { runPipeline } from "../run/pipeline.js";
import { compile, replayArguments, runNode } from "./processes.js";

/**
 * Checks specs, then replays them: those named, or else those of the package in the working
 * directory, or at the root all. True if all is well.
 */
export async function conform(
  layout: Layout,
  named: readonly string[],
  isQuick: boolean,
  print: (line: string) => void,
): Promise<boolean> {
  const here = process.cwd();
  const only = readCatalog(layout, named)
    .map(({ name }) => name)
    .filter(
      (name) => named.length > 0 || here === layout.root || ownerOf(layout.root, name) === here,
    );
  if (only.length === 0)
    throw new Error(`${relative(layout.root, here)}/drivers has no file named after a spec`);
  for (const owner of new Set(only.map((name) => findDriver(layout.root, name).owner)))
    compile(join(owner, "drivers"));
  const failed = await runPipeline(layout, { only, mode: isQuick ? "quick" : "full" }, print);
  const sound = only.filter((name) => !failed.includes(name));
  const conforms =
    sound.length === 0 || runNode(replayArguments([...(isQuick ? ["--quick"] : []), ...sound]));
  return conforms && failed.length === 0;
}
