import { isRecord, readDocument, type Document } from "../../config/document.js";
import { InputError } from "../../config/input-error.js";
import { suggest } from "../../config/suggest.js";
import { FIELDS, type Entry } from "./entry.js";
import { IDENTITY } from "./version-1.js";

export const BASELINE_FILE = "capward-baseline.json";

export interface Baseline {
  readonly version: 1 | 2;
  readonly includeDeps: boolean;
  readonly followImports: boolean;
  readonly entries: readonly Entry[];
}

const KEYS = ["version", "includeDeps", "followImports", "entries"];
const ENTRY_KEYS = [...FIELDS, "count"];
const REMEDY = 'Save one with "capward audit --baseline".';

/** Version 2, with one entry a line, for reviews and merges. */
export function printBaseline(baseline: Omit<Baseline, "version">): string {
  const lines = baseline.entries.map((entry) => `\n    ${JSON.stringify(entry, ENTRY_KEYS)}`);
  return `{
  "version": 2,
  "includeDeps": ${baseline.includeDeps},
  "followImports": ${baseline.followImports},
  "entries": [${lines.join(",")}
  ]
}
`;
}

// Checked without the schema library, which would double the time of a small run.
export async function readBaseline(file: string): Promise<Baseline> {
  const document = await readDocument(file);
  if (document === undefined) throw new InputError(`There is no baseline ${file}. ${REMEDY}`);

  const value = isRecord(document.value) ? document.value : {};
  const { version, includeDeps, entries } = value;
  if (version !== undefined && version !== 1 && version !== 2) {
    const advice = typeof version === "number" && version > 2 ? " Upgrade Capward." : "";
    const cause = `this release reads version 1 or 2, not ${JSON.stringify(version)}`;
    throw new InputError(`${document.place(["version"])}: ${cause}.${advice}`);
  }
  if (version === 2) refuseUnknown(document, [], value, KEYS);
  if (version === undefined || typeof includeDeps !== "boolean" || !Array.isArray(entries)) {
    const cause = 'a baseline needs "version", "includeDeps" and "entries"';
    throw new InputError(`${document.place([])}: ${cause}. ${REMEDY}`);
  }
  const followImports = version === 2 && value["followImports"];
  if (typeof followImports !== "boolean") {
    const place = document.place(["followImports"]);
    throw new InputError(`${place}: "followImports" must be true or false.`);
  }
  const checked = entries.map((entry: unknown, index): Entry => {
    const fields = isRecord(entry) ? entry : {};
    if (version === 2) refuseUnknown(document, ["entries", index], fields, ENTRY_KEYS);
    const problem = version === 1 ? problemIn1(fields) : problemIn2(fields);
    if (problem === undefined) return fields;
    throw new InputError(`${document.place(["entries", index])}: ${problem}.`);
  });
  return { version, includeDeps, followImports, entries: checked };
}

// A misspelt "reach" or "file" would make an entry accept more than was meant.
function refuseUnknown(
  document: Document,
  path: readonly (string | number)[],
  value: object,
  known: readonly string[],
): void {
  const key = Object.keys(value).find((name) => !known.includes(name));
  if (key === undefined) return;
  const place = document.place([...path, key], "key");
  throw new InputError(`${place}: unknown key ${JSON.stringify(key)}.${suggest(key, known)}`);
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && Number(value) > 0;
}

function problemIn1(entry: Record<string, unknown>): string | undefined {
  const isRight =
    "file" in entry &&
    "permission" in entry &&
    IDENTITY.every((field) => !(field in entry) || typeof entry[field] === "string") &&
    isCount(entry["count"]);
  return isRight ? undefined : 'an entry needs a "file", a "permission" and a "count" from 1';
}

function problemIn2(entry: Record<string, unknown>): string | undefined {
  const has = (field: string): boolean => field in entry;
  const wrong = FIELDS.find((field) => has(field) && typeof entry[field] !== "string");
  if (wrong !== undefined) return `"${wrong}" must be a string`;
  if (has("optionalOf") || has("range")) {
    const isRight =
      ["package", "optionalOf", "range"].every(has) && Object.keys(entry).length === 3;
    return isRight ? undefined : '"optionalOf" goes with "package" and "range" alone';
  }
  if (!has("permission") || !["package", "file", "api", "through"].some(has))
    return 'an entry needs a "permission", and a "package", "file", "api" or "through"';
  if (has("count") && !(has("file") && isCount(entry["count"])))
    return '"count" is a whole number from 1, in an entry with a "file"';
  if (has("reach") && entry["reach"] !== "test" && entry["reach"] !== "unloaded")
    return '"reach" is "test" or "unloaded"';
  return undefined;
}
