import { existsSync } from "node:fs";
import * as jsonc from "jsonc-parser";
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
    const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
    return `${file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
  };

  const errors: jsonc.ParseError[] = [];
  const root = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (first !== undefined || root === undefined) {
    const code = first === undefined ? "ValueExpected" : jsonc.printParseErrorCode(first.error);
    const cause = code.replace(/\B[A-Z]/g, " $&").toLowerCase();
    throw new InputError(`${at(first?.offset ?? 0)}: not valid JSON: ${cause}.`);
  }
  const repeat = repeatedKey(root);
  if (repeat !== undefined) {
    throw new InputError(`${at(repeat.offset)}: the key "${repeat.value}" is given twice.`);
  }

  const place = (path: Path, part?: "key"): string => {
    const node = jsonc.findNodeAtLocation(root, [...path]);
    if (node === undefined) return place(path.slice(0, -1));
    return at(part === "key" ? (node.parent ?? node).offset : node.offset);
  };
  return { value: jsonc.getNodeValue(root), place };
}

function load(file: string): string {
  try {
    return readText(file);
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${messageOf(error)}`);
  }
}

// A second "deny" would otherwise replace the first without a word.
function repeatedKey(node: jsonc.Node): jsonc.Node | undefined {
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
