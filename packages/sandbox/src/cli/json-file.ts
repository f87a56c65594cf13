// Reads JSON as the audit reads capward.json: UTF-8 or UTF-16, with comments and trailing commas.
import { closeSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import type { Node, ParseError } from "jsonc-parser";

const MAX_BYTES = 4 * 1024 * 1024;

export interface JsonFile {
  readonly value: unknown;
  /** `file:line:column` of the value at `keys`, or of the nearest value around it. */
  place(keys: readonly (string | number)[]): string;
}

/** Piece by piece, since the file may be a pipe. */
function readBytes(file: string): Buffer {
  const room = Buffer.allocUnsafe(MAX_BYTES + 1);
  const descriptor = openSync(file, "r");
  try {
    for (let size = 0; size <= MAX_BYTES;) {
      const count = readSync(descriptor, room, size, room.length - size, null);
      if (count === 0) return room.subarray(0, size);
      size += count;
    }
    throw new Error("it is larger than 4 MiB");
  } finally {
    closeSync(descriptor);
  }
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  const isLittle = first === 0xff || second === 0;
  const encoding = first === 0xfe || first === 0 ? "utf-16be" : isLittle ? "utf-16le" : "utf-8";
  try {
    // A guessed character would make a denied path another one.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error("it is not UTF-8 or UTF-16. Save it as UTF-8");
  }
}

function readText(file: string): string {
  try {
    const text = decode(readBytes(file));
    if (text.includes("\0")) throw new Error("it is not UTF-8 or UTF-16. Save it as UTF-8");
    return text;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === "ENOENT" ? "there is no such file" : message;
    throw new Error(`Cannot read ${file}: ${reason}.`, { cause });
  }
}

/** A second "deny" would otherwise replace the first without a word. */
function repeatedKey(node: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    const repeat = key && seen.has(key.value) ? key : repeatedKey(child);
    if (repeat) return repeat;
    seen.add(key?.value);
  }
  return undefined;
}

export function readJsonFile(file: string): JsonFile {
  const jsonc = createRequire(import.meta.url)("jsonc-parser") as typeof import("jsonc-parser");
  const text = readText(file);
  // Found once, since each of thousands of entries may get a warning.
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  const at = (offset: number): string => {
    const line = starts.findLastIndex((start) => start <= offset);
    return `${file}:${line + 1}:${offset - (starts[line] ?? 0) + 1}`;
  };
  const errors: ParseError[] = [];
  const root = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!root || first) {
    const code = first ? jsonc.printParseErrorCode(first.error) : "ValueExpected";
    const problem = code.replace(/\B[A-Z]/g, " $&").toLowerCase();
    throw new Error(`${at(first?.offset ?? 0)}: not valid JSON: ${problem}.`);
  }
  const repeat = repeatedKey(root);
  if (repeat) throw new Error(`${at(repeat.offset)}: the key "${repeat.value}" is given twice.`);
  const place: JsonFile["place"] = (keys) => {
    const node = jsonc.findNodeAtLocation(root, [...keys]);
    return node ? at(node.offset) : place(keys.slice(0, -1));
  };
  return { value: jsonc.getNodeValue(root), place };
}
