// What one run leaves for the next, in build/mutation.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./sandbox.js";

export const DIRECTORY: string = join(ROOT, "build/mutation");

export function digest(...texts: string[]): string {
  return createHash("sha256").update(texts.join("\0")).digest("base64url").slice(0, 12);
}

/** A map that outlives the run. An interrupted `save` leaves the earlier contents. */
export class Store<T> extends Map<string, T> {
  readonly #file: string;

  constructor(name: string) {
    const file = join(DIRECTORY, `${name}.json`);
    super(existsSync(file) ? (JSON.parse(readFileSync(file, "utf8")) as [string, T][]) : []);
    this.#file = file;
  }

  save(): void {
    mkdirSync(DIRECTORY, { recursive: true });
    writeFileSync(`${this.#file}.new`, JSON.stringify([...this]));
    renameSync(`${this.#file}.new`, this.#file);
  }
}
