import { isRecord, readDocument } from "../config/document.js";
import { InputError } from "../config/input-error.js";
import { IDENTITY, type Entry } from "./baseline.js";

export const BASELINE_FILE = "capward-baseline.json";

export interface Baseline {
  readonly includeDeps: boolean;
  readonly entries: readonly Entry[];
}

/** One entry a line, for reviews and merges. */
export function printBaseline({ includeDeps, entries }: Baseline): string {
  const lines = entries.map((entry) => `\n    ${JSON.stringify(entry)}`).join(",");
  return `{\n  "version": 1,\n  "includeDeps": ${includeDeps},\n  "entries": [${lines}\n  ]\n}\n`;
}

// Checked without the schema library, which would double the time of a small run.
export async function readBaseline(file: string): Promise<Baseline> {
  const document = await readDocument(file);
  const remedy = 'Save one with "capward audit --baseline".';
  if (document === undefined) throw new InputError(`There is no baseline ${file}. ${remedy}`);

  const { version, includeDeps, entries } = isRecord(document.value) ? document.value : {};
  if (version !== undefined && version !== 1) {
    const place = document.place(["version"]);
    throw new InputError(`${place}: this release reads version 1, not ${JSON.stringify(version)}.`);
  }
  if (version === undefined || typeof includeDeps !== "boolean" || !Array.isArray(entries)) {
    const cause = 'a baseline needs "version", "includeDeps" and "entries"';
    throw new InputError(`${document.place([])}: ${cause}. ${remedy}`);
  }
  if (!entries.every(isEntry)) {
    const place = document.place(["entries", entries.findIndex((entry) => !isEntry(entry))]);
    throw new InputError(`${place}: an entry needs a "file", a "permission" and a "count" from 1.`);
  }
  return { includeDeps, entries };
}

function isEntry(value: unknown): value is Entry {
  return (
    isRecord(value) &&
    "file" in value &&
    "permission" in value &&
    IDENTITY.every((field) => !(field in value) || typeof value[field] === "string") &&
    Number.isSafeInteger(value["count"]) &&
    Number(value["count"]) > 0
  );
}
