import { join } from "node:path";
import { isRecord, readDocument } from "./document.js";
import { InputError } from "./input-error.js";
import type { Config } from "./schema.js";

export const CONFIG_FILE = "capward.json";

export interface PendingConfig {
  /** What the file says, not yet validated. Trust nothing made from it until `decode` resolves. */
  readonly draft: Partial<Config>;
  readonly decode: () => Promise<Config>;
}

/** Reads the config without the schema library, so that a scan can run while that loads. */
export async function loadConfig(directory: string, named?: string): Promise<PendingConfig> {
  const document = await readDocument(named ?? join(directory, CONFIG_FILE), named !== undefined);
  if (document === undefined) {
    if (named !== undefined) throw new InputError(`There is no config file ${named}.`);
    return { draft: {}, decode: () => Promise.resolve({ version: 1 }) };
  }
  return {
    // The schema transforms nothing and has no defaults, so a valid draft equals its decoding.
    draft: isRecord(document.value) ? document.value : {},
    decode: async () => (await import("./decode.js")).decodeConfig(document),
  };
}
