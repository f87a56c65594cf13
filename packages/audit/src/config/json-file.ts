// The reader of capward.json, grants and baselines: UTF-8 or UTF-16, with comments and trailing
// commas. The audit and the sandbox are installed apart and neither may import the other, so each
// holds this file. Edit the audit's; `npm run api` copies it, and a test fails if the two differ.
import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import type { Node, ParseError } from "jsonc-parser";

const MAX_MIB = 32;
export const BAD_ENCODING = "it is not UTF-8 or UTF-16. Save it as UTF-8";

export type JsonPath = readonly (string | number)[];

export interface JsonFile {
  readonly value: unknown;
  /** Whether some bytes were no characters, and so were read as U+FFFD. */
  readonly isLossy: boolean;
  /** `file:line:column` of the value at `path`, or of the nearest value around it. */
  place(path: JsonPath, part?: "key"): string;
}

function readBytes(file: string, allowPipe: boolean): Buffer {
  // Without O_NONBLOCK, opening a FIFO waits for a writer.
  const descriptor = openSync(file, constants.O_RDONLY | (allowPipe ? 0 : constants.O_NONBLOCK));
  try {
    if (!allowPipe && !fstatSync(descriptor).isFile()) throw new Error("not a regular file");
    const pieces: Buffer[] = [];
    const room = Buffer.allocUnsafe(2 ** 16);
    for (let size = 0; size <= MAX_MIB * 2 ** 20;) {
      const count = readSync(descriptor, room, 0, room.length, null);
      if (count === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(room.subarray(0, count)));
      size += count;
    }
    throw new Error(`it is larger than ${MAX_MIB} MiB`);
  } finally {
    closeSync(descriptor);
  }
}

function decode(bytes: Buffer): { text: string; isLossy: boolean } {
  const [first, second] = bytes;
  const isLittle = first === 0xff || second === 0;
  const encoding = first === 0xfe || first === 0 ? "utf-16be" : isLittle ? "utf-16le" : "utf-8";
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes), isLossy: false };
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes), isLossy: true };
  }
}

function readText(file: string, allowPipe: boolean): ReturnType<typeof decode> {
  try {
    return decode(readBytes(file, allowPipe));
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

/** A pipe can keep the reader waiting, so allow one only where the user chose the file. */
export function readJsonFile(file: string, { allowPipe }: { allowPipe: boolean }): JsonFile {
  const jsonc = createRequire(import.meta.url)("jsonc-parser") as typeof import("jsonc-parser");
  const { text, isLossy } = readText(file, allowPipe);
  // Found once, since each of thousands of entries may get a warning.
  let starts: number[] | undefined;
  const at = (offset: number): string => {
    starts ??= [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    const line = starts.findLastIndex((start) => start <= offset);
    return `${file}:${line + 1}:${offset - (starts[line] ?? 0) + 1}`;
  };
  const errors: ParseError[] = [];
  const root = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!root || first) {
    if (text.includes("\0")) throw new Error(`Cannot read ${file}: ${BAD_ENCODING}.`);
    const code = first ? jsonc.printParseErrorCode(first.error) : "ValueExpected";
    const problem = code.replace(/\B[A-Z]/g, " $&").toLowerCase();
    throw new Error(`${at(first?.offset ?? 0)}: not valid JSON: ${problem}.`);
  }
  const repeat = repeatedKey(root);
  if (repeat) throw new Error(`${at(repeat.offset)}: the key "${repeat.value}" is given twice.`);
  const place: JsonFile["place"] = (path, part) => {
    const node = jsonc.findNodeAtLocation(root, [...path]);
    if (!node) return place(path.slice(0, -1));
    return at(part === "key" ? (node.parent ?? node).offset : node.offset);
  };
  return { value: jsonc.getNodeValue(root), isLossy, place };
}
