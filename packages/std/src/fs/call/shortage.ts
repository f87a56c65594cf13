// A lack of descriptors or memory says nothing about a file, so no `catch` may take it for an answer.
import { isRecord } from "./arguments.js";
import { codeOf } from "./errors.js";

export function isShortage(error: unknown): boolean {
  const code = codeOf(error);
  return code === "EMFILE" || code === "ENFILE" || code === "ENOMEM";
}

export function throwIfShortage(error: unknown): void {
  if (isShortage(error)) throw error;
}

const OPENS_ONE = new Set("open readFile writeFile appendFile truncate readdir opendir".split(" "));

/** Node 24's `rmSync` holds a descriptor for each level of a tree. This allows for a shallow one. */
const LEVELS = 4;

/** How many descriptors Node's function must have before it can do anything. */
export function descriptorsFor(name: string, [, options]: readonly unknown[]): number {
  if (name === "copyFile" || name === "cp") return 2;
  if (name === "rm") return isRecord(options) && options["recursive"] ? LEVELS : 0;
  return OPENS_ONE.has(name) ? 1 : 0;
}

let noted: unknown;

/** A scope that throws has refused. This keeps the cause for `judging`. */
export function noteShortage(error: unknown): void {
  if (isShortage(error)) noted = error;
}

/** Asks the capability. If it says no because a scope could not look, this throws the shortage. */
export function judging<T>(ask: () => T): T {
  noted = undefined;
  let answer: T;
  try {
    answer = ask();
  } catch (error) {
    throwIfShortage(noted);
    throw error;
  }
  if (answer === false) throwIfShortage(noted);
  return answer;
}
