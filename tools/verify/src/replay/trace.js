// Replays one trace. Its folder names its spec, in traces/ as in build/failures/.
import { basename, dirname, join, resolve } from "node:path";
import { readTrace, replayTrace } from "@capward/conformance";
import { findDriver } from "../catalog/drivers.js";
import { findLayout } from "../layout.js";
import { loadDriver } from "./load.js";
import { compile } from "./processes.js";
const [, , given] = process.argv;
try {
    if (given === undefined)
        throw new Error("Usage: npm run -s replay -- traces/SPEC/NAME.itf.json");
    const file = resolve(process.env["INIT_CWD"] ?? ".", given);
    const trace = readTrace(file);
    const { root } = findLayout(import.meta.dirname);
    const spec = basename(dirname(file));
    compile(join(findDriver(root, spec).owner, "drivers"));
    const { steps } = await replayTrace(await loadDriver(root, spec), trace, {
        saveTo: false,
    });
    console.log(`${steps} steps conform`);
}
catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
}
