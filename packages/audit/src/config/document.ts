import { existsSync } from "node:fs";
import { InputError, messageOf } from "./input-error.js";
import { readJsonFile, type JsonFile } from "./json-file.js";

export type { JsonFile as Document, JsonPath as Path } from "./json-file.js";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Gives `undefined` if there is no such file. */
export async function readDocument(file: string, allowPipe = false): Promise<JsonFile | undefined> {
  if (!existsSync(file)) return undefined;
  try {
    return readJsonFile(file, { allowPipe });
  } catch (error) {
    throw new InputError(messageOf(error));
  }
}
