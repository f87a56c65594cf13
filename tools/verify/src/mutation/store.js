// What one run leaves for the next, in build/mutation.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./sandbox.js";
export const DIRECTORY = join(ROOT, "build/mutation");
export function digest(...texts) {
    return createHash("sha256").update(texts.join("\0")).digest("base64url").slice(0, 12);
}
/** A map that outlives the run. An interrupted `save` leaves the earlier contents. */
export class Store extends Map {
    #file;
    constructor(name) {
        const file = join(DIRECTORY, `${name}.json`);
        super(existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : []);
        this.#file = file;
    }
    save() {
        mkdirSync(DIRECTORY, { recursive: true });
        writeFileSync(`${this.#file}.new`, JSON.stringify([...this]));
        renameSync(`${this.#file}.new`, this.#file);
    }
}
