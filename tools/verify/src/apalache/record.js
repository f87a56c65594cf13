import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
export function recordFile(layout) {
    return join(layout.build, "apalache", "result.json");
}
/**
 * What became of the last `quint verify` job.
 *
 * @example
 * const { status, detail } = readApalacheResult(findLayout());
 */
export function readApalacheResult(layout) {
    const file = recordFile(layout);
    if (!existsSync(file))
        return { status: "not run", detail: "no run is on record" };
    const result = JSON.parse(readFileSync(file, "utf8"));
    if (result.version !== 1)
        throw new Error(`${file} is not of version 1`);
    return result;
}
export function summary({ status, detail }) {
    return `quint verify ${status === "not run" ? "did not run" : status}: ${detail}.`;
}
