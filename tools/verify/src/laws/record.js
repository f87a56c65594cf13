import { join } from "node:path";
import { withImports } from "../catalog/imports.js";
import { readJson } from "../read-json.js";
import { digest } from "../run/fingerprint.js";
export const recordFile = (layout, spec) => join(layout.build, "proofs", `${spec}.json`);
export function digestOf(layout, spec) {
    return digest(withImports([join(layout.specs, "twins", `${spec}.qnt`)]));
}
function readProof(layout, spec) {
    const record = readJson(recordFile(layout, spec));
    return record?.version === 1 && record.digest === digestOf(layout, spec) ? record : undefined;
}
/** Whether the last run proved each of the law's invariants in its definition. */
export function isProved(layout, { definition, invariants }) {
    const proved = readProof(layout, definition)?.proved ?? [];
    return invariants[definition]?.every((name) => proved.includes(name)) ?? false;
}
