import { readFileSync } from "node:fs";
import { join } from "node:path";
export const LEDGER = "specs/operations.json";
const SHAPES = ["reason", "action spec", "action argument spec"];
export function readLedger(layout) {
    let ledger;
    try {
        ledger = Object(JSON.parse(readFileSync(join(layout.root, LEDGER), "utf8")));
    }
    catch (cause) {
        throw new Error(`${LEDGER} is not readable JSON: ${String(cause)}`, { cause });
    }
    if (ledger["format"] !== "capward-operations" || ledger["version"] !== 1)
        throw new Error(`${LEDGER} must have the format "capward-operations" and the version 1`);
    const entries = Object.entries(Object(ledger["operations"]));
    return new Map(entries.map(([name, entry]) => [name, checked(name, Object(entry))]));
}
function checked(name, entry) {
    const isFilled = Object.values(entry).every((text) => typeof text === "string" && text.trim());
    if (isFilled && SHAPES.includes(Object.keys(entry).sort().join(" ")))
        return entry;
    throw new Error(`${LEDGER}: ${name} needs either a spec and an action, or a reason`);
}
