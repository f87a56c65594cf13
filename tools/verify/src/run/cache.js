import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "./fingerprint.js";
/** The traces of the last pass, if it had these inputs and what it wrote is still intact. */
export function recall(layout, entry, inputs) {
    try {
        const pass = JSON.parse(readFileSync(passFile(layout, entry), "utf8"));
        return pass.inputs === inputs && pass.outputs === outputs(layout, entry)
            ? pass.traces
            : undefined;
    }
    catch {
        // A missing or damaged record only means that the work is done again.
        return undefined;
    }
}
export function remember(layout, entry, inputs, traces) {
    const pass = { version: 1, inputs, outputs: outputs(layout, entry), traces };
    writeFileSync(passFile(layout, entry), JSON.stringify(pass));
}
function passFile(layout, { name }) {
    return join(layout.buildOf(name), "pass.json");
}
function outputs(layout, { name, instances }) {
    const explored = instances.filter(({ kind }) => kind === "holds");
    return digest([layout.result(name), ...explored.map(({ module }) => layout.graph(name, module))]);
}
