import { existsSync } from "node:fs";
import type { Node } from "jsonc-parser";
import { jsonc } from "../libraries.js";
import { parseTree, positionAt } from "../project/json.js";
import { readText } from "../project/read-text.js";
import { InputError, messageOf } from "./input-error.js";

export type Path = readonly (string | number)[];

/** A JSON file that can say where each of its values stands. */
export interface Document {
  readonly value: unknown;
  /** `file:line:column` of the value at `path`, or of the nearest value around it. */
  place(path: Path, part?: "key"): string;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Gives `undefined` if there is no such file. */
export async function readDocument(file: string): Promise<Document | undefined> {
  if (!existsSync(file)) return undefined;
  const text = load(file);
  const at = (offset: number): string => {
    const { line, column } = positionAt(text, offset);
    return `${file}:${line}:${column}`;
  };

  const root = parseTree(text);
  if ("problem" in root)
    throw new InputError(`${at(root.offset)}: not valid JSON: ${root.problem}.`);
  const repeat = repeatedKey(root);
  if (repeat !== undefined) {
    throw new InputError(`${at(repeat.offset)}: the key "${repeat.value}" is given twice.`);
  }

  const place = (path: Path, part?: "key"): string => {
    const node = jsonc().findNodeAtLocation(root, [...path]);
    if (node === undefined) return place(path.slice(0, -1));
    return at(part === "key" ? (node.parent ?? node).offset : node.offset);
  };
  return { value: jsonc().getNodeValue(root), place };
}

function load(file: string): string {
  try {
    return readText(file);
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${messageOf(error)}`);
  }
}

// A second "deny" would otherwise replace the first without a word.
function repeatedKey(node: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    if (key !== undefined && seen.has(key.value)) return key;
    if (key !== undefined) seen.add(key.value);
    const below = repeatedKey(child);
    if (below !== undefined) return below;
  }
  return undefined;
}
