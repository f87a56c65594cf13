import { readFileSync } from "node:fs";
import { types } from "node:util";
import { FormatError } from "./format-error.js";

/** JSON starts with an ASCII character, so a zero byte shows UTF-16 even without a mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

function withLine(message: string, text: string): string {
  const position = /at position (\d+)$/.exec(message)?.[1];
  if (position === undefined) return message;
  const lines = text.slice(0, Number(position)).split("\n");
  return `${message} (line ${lines.length} column ${(lines.at(-1)?.length ?? 0) + 1})`;
}

export function readJson(file: string): unknown {
  let problem = "cannot be read";
  let text = "";
  try {
    const bytes = readFileSync(file);
    problem = "is not UTF-8 or UTF-16 text";
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    problem = "is not JSON";
    return JSON.parse(text);
  } catch (cause) {
    const detail = withLine(types.isNativeError(cause) ? cause.message : String(cause), text);
    throw new FormatError(file, [], `${problem}: ${detail}`, { cause });
  }
}
