// Replays every spec, or those named, against the built packages. See `conformSpec` for `--quick`.
import { parseArgs } from "node:util";
import { findLayout, readCatalog } from "../index.js";
import { conformSpec } from "./conform-spec.js";

const { values, positionals } = parseArgs({
  options: { quick: { type: "boolean", default: false } },
  allowPositionals: true,
});
const layout = findLayout();
for (const spec of readCatalog(layout, positionals)) {
  try {
    const start = performance.now();
    const line = await conformSpec(layout, spec, values.quick);
    const seconds = (performance.now() - start) / 1000;
    console.log(seconds < 1 ? line : `${line} (${seconds.toFixed(1)} s)`);
  } catch (error) {
    console.error(`${spec.name}: ${error instanceof Error ? error.message : String(error)}\n`);
    process.exitCode = 1;
  }
}
