// The process in which mutants run. It replays one slice for each request, and ends at the first wrong step.
import { register } from "node:module";
import { setEnvironmentData } from "node:worker_threads";
import { readGraph, replayCover } from "@capward/conformance";
import { loadDriver } from "../replay/load.js";
import { reload } from "./reloading.js";
import { ACTIVE, FIRST_MUTANT, FUEL, INHERITED } from "./switches.js";
const cells = new Int32Array(new SharedArrayBuffer(4 * Number(process.argv[2])));
setEnvironmentData(INHERITED, cells);
// Most steps are refusals, and capturing their stacks would be most of the work.
Error.stackTraceLimit = 0;
const graphs = new Map();
const drivers = new Map();
let isHooked = false;
function remembered(known, key, make) {
    const value = known.get(key) ?? make();
    known.set(key, value);
    return value;
}
function takeReached() {
    const reached = [];
    for (let cell = FIRST_MUTANT; cell < cells.length; cell++)
        if (cells[cell])
            reached.push(cell);
    cells.fill(0, FIRST_MUTANT);
    return reached;
}
async function replay({ slice, cell = 0, isFresh, reloaded }) {
    if (isFresh && !isHooked)
        register("./fresh-modules.js", import.meta.url);
    isHooked ||= isFresh === true;
    const graph = remembered(graphs, slice.file, () => readGraph(slice.file));
    const query = isFresh ? `?fresh=${cell}` : "";
    let since;
    try {
        if (!cell)
            takeReached();
        cells[FUEL] = 1e6;
        // The copy that all mutants share is loaded with none of them on.
        cells[ACTIVE] = isFresh ? cell : 0;
        const driver = await remembered(drivers, slice.spec + query, () => loadDriver(process.cwd(), slice.spec, query));
        const loaded = cell ? [] : takeReached();
        cells[ACTIVE] = cell;
        if (reloaded)
            await reload(process.cwd(), reloaded);
        const start = process.cpuUsage();
        since = performance.now();
        await replayCover(driver, graph, { saveTo: false, shrink: false });
        const { user, system } = process.cpuUsage(start);
        return { ms: (user + system) / 1000, loaded, reached: cell ? [] : takeReached() };
    }
    catch (error) {
        const ms = since === undefined ? 0 : performance.now() - since;
        return { failure: String(error).slice(0, 600), ms, loaded: [], reached: [] };
    }
    finally {
        cells[ACTIVE] = 0;
        if (reloaded)
            await reload(process.cwd(), reloaded);
    }
}
process.on("message", (request) => {
    void replay(request).then((answer) => process.send?.(answer));
});
process.on("disconnect", () => process.exit());
