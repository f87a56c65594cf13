import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Layout } from "../layout.js";

export const LEDGER = "tools/verify/operations.json";

export interface Reached {
  readonly spec: string;
  readonly action: string;
  /** For a driver that looks operations up by name: the name, as the action carries it. */
  readonly argument?: string;
}

export type Entry = Reached | { readonly reason: string };

const SHAPES = ["reason", "action spec", "action argument spec"];

export function readLedger(layout: Layout): Map<string, Entry> {
  let ledger: Record<string, unknown>;
  try {
    ledger = Object(JSON.parse(readFileSync(join(layout.root, LEDGER), "utf8"))) as typeof ledger;
  } catch (cause) {
    throw new Error(`${LEDGER} is not readable JSON: ${String(cause)}`, { cause });
  }
  if (ledger["format"] !== "capward-operations" || ledger["version"] !== 1)
    throw new Error(`${LEDGER} must have the format "capward-operations" and the version 1`);
  const entries = Object.entries(Object(ledger["operations"]) as object);
  return new Map(entries.map(([name, entry]) => [name, checked(name, Object(entry) as object)]));
}

function checked(name: string, entry: object): Entry {
  const isFilled = Object.values(entry).every((text) => typeof text === "string" && text.trim());
  if (isFilled && SHAPES.includes(Object.keys(entry).sort().join(" "))) return entry as Entry;
  throw new Error(`${LEDGER}: ${name} needs either a spec and an action, or a reason`);
}
