import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { conform, findDivergence, readTrace } from "@capward/conformance";
import { importDriver } from "./load.js";
const SEED = Number(process.env["CAPWARD_SEED"] ?? 1);
/** Replays one spec against the packages, and records what was replayed. */
export async function conformSpec(layout, { name, instances }) {
    rmSync(layout.replay(name), { force: true });
    const { default: driver, whyNot, walks } = await importDriver(layout.root, name);
    const notRun = whyNot?.();
    if (notRun !== undefined) {
        if (process.env["CI"])
            throw new Error(`it must be replayed in CI, but ${notRun}`);
        record(layout.replay(name), { instances: {}, notRun });
        return `${name}: not run: ${notRun}`;
    }
    const files = readdirSync(layout.tracesOf(name)).map((file) => join(layout.tracesOf(name), file));
    const isTwin = (file) => /counterexample-\w+\.itf\.json$/.test(file);
    const result = await conform(driver, {
        graphs: instances
            .filter(({ kind }) => kind === "holds")
            .map((i) => layout.graph(name, i.module)),
        traces: files.filter((file) => !isTwin(file)),
        seed: SEED,
        ...(walks === undefined ? {} : { runs: walks }),
        saveTo: join(layout.build, "failures", name),
        replayCommand: (file) => `npm run -s replay -- ${relative(layout.root, file)}`,
    });
    for (const file of files.filter(isTwin)) {
        if (await findDivergence(driver, readTrace(file)))
            continue;
        throw new Error(`the code does what a broken twin does: ${relative(layout.root, file)}`);
    }
    record(layout.replay(name), { instances: result.graphs, traces: files.length });
    return `${name}: ${result.steps} steps conform`;
}
function record(file, result) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(result));
}
