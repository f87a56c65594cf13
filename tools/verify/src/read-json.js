import { existsSync, readFileSync } from "node:fs";
/** A result that an earlier step wrote, or `undefined` if it has not run. */
export function readJson(file) {
    if (!existsSync(file))
        return undefined;
    try {
        return JSON.parse(readFileSync(file, "utf8"));
    }
    catch (cause) {
        throw new Error(`${file} is not readable JSON`, { cause });
    }
}
