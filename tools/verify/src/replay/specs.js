// Replays every spec, or those named, against the built packages.
import { findLayout, readCatalog } from "../index.js";
import { conformSpec } from "./conform-spec.js";
const layout = findLayout();
for (const spec of readCatalog(layout, process.argv.slice(2))) {
    try {
        console.log(await conformSpec(layout, spec));
    }
    catch (error) {
        console.error(`${spec.name}: ${error instanceof Error ? error.message : String(error)}\n`);
        process.exitCode = 1;
    }
}
