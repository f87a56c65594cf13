import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
const PACKAGES = ["core", "runtime", "typestate", "std", "threads", "sandbox", "cluster"];
/** Entries that only Capward's own packages import. */
const PRIVATE = ["./unchecked", "./internal"];
/** Every operation of the built packages, as `core:combine`, `core:Cap.narrow` or `std:fs.rm`. */
export async function publicOperations(root) {
    const operations = [];
    for (const name of PACKAGES) {
        const exported = await load(join(root, "packages", name));
        for (const [key, value] of Object.entries(exported)) {
            if (typeof value === "function")
                operations.push(`${name}:${key}`);
            else if (typeof value === "object" && value !== null)
                operations.push(...membersOf(value).map((member) => `${name}:${key}.${member}`));
        }
        if (name === "core")
            operations.push(...coreMethods(exported));
    }
    return operations.sort();
}
async function load(directory) {
    const { exports } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
    const all = {};
    for (const [subpath, entry] of Object.entries(exports))
        if (typeof entry !== "string" && !PRIVATE.includes(subpath))
            Object.assign(all, await import(pathToFileURL(join(directory, entry.default)).href));
    return all;
}
// These three are exported as types alone, so their members are read from instances.
function coreMethods({ testRoot, startUse }) {
    const root = testRoot();
    const cap = root.grant("fs");
    return Object.entries({ Root: root, Cap: cap, Use: startUse(cap) }).flatMap(([type, value]) => membersOf(value).map((member) => `core:${type}.${member}`));
}
function membersOf(value) {
    if (value === null || value === Object.prototype)
        return [];
    const own = Object.getOwnPropertyNames(value).filter((name) => name !== "constructor");
    return [...new Set([...own, ...membersOf(Object.getPrototypeOf(value))])];
}
