import { readCatalog } from "../catalog/catalog.js";
import { recall, remember } from "./cache.js";
import { specDigest, toolsDigest } from "./fingerprint.js";
import { checkTraceSize, compareTraces, sweepTraces, writeTraces } from "./trace-folder.js";
import { checkInWorkers } from "./workers.js";
/** Checks the named specs, or all, and compares or rewrites their traces. True if all is well. */
export async function runPipeline(layout, options, print) {
    const { only, rewrite } = options;
    const catalog = readCatalog(layout, only);
    let passed = true;
    function fail(subject, problems) {
        passed = false;
        print([`FAIL ${subject}`, ...problems].join("\n").replaceAll("\n", "\n     "));
    }
    function finish({ name }, outcome, note) {
        if ("problems" in outcome)
            return fail(name, outcome.problems);
        const differences = compareTraces(layout, name, outcome.traces);
        if (differences.length === 0)
            return print(`ok   ${name} (${note})`);
        if (!rewrite)
            return fail(name, differences);
        writeTraces(layout, name, outcome.traces);
        print(`ok   ${name} (${note}, traces rewritten)`);
    }
    const tools = toolsDigest();
    // Taken before the work starts, so that an edit made meanwhile is not recorded as checked.
    const stale = new Map();
    for (const entry of catalog) {
        const inputs = tools + specDigest(layout.root, entry);
        const traces = recall(layout, entry, inputs);
        if (traces)
            finish(entry, { traces }, "unchanged");
        else
            stale.set(entry, inputs);
    }
    await checkInWorkers(layout.root, [...stale.keys()], (entry, outcome, seconds) => {
        const inputs = stale.get(entry);
        if (inputs !== undefined && "traces" in outcome)
            remember(layout, entry, inputs, outcome.traces);
        finish(entry, outcome, `${seconds.toFixed(1)} s`);
    });
    const names = catalog.map(({ name }) => name);
    const problems = [
        ...(only.length === 0 ? sweepTraces(layout, names, rewrite) : []),
        ...checkTraceSize(layout),
    ];
    if (problems.length > 0)
        fail("traces/", problems);
    return passed;
}
