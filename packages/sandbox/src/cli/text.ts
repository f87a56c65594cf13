// All that the command says goes through here, since a confined program chooses the names in it.
import { writeSync } from "node:fs";
import { printable } from "@capward/core/internal";
import { native } from "@capward/std/internal";

/** More than an error's message escapes: a user copies these names, so none may be invisible. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

export const isPrintable = (text: string): boolean => printable(text, UNPRINTABLE) === text;

/**
 * One word for a shell. Dash does not know the `$'…'` that unprintable text needs, and reads other
 * text from it. So a quote inside is written in octal, where no shell can take it for the end.
 */
export function quoted(text: string): string {
  if (/^[\w./:@%+,-]+$/.test(text)) return text;
  // Quotes and backslashes stand outside the quotes, where every shell reads them alike.
  if (isPrintable(text))
    return text.replace(/(['\\])|[^'\\]+|^$/g, (run, mark) => (mark ? `\\${run}` : `'${run}'`));
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  const bytes = (found: string): string => Array.from(Buffer.from(native(found)), octal).join("");
  return `$'${text.replace(/['\\]/g, bytes).replace(UNPRINTABLE, bytes)}'`;
}

/** Not through `process.stderr`, which would make a pipe that the command shares non-blocking. */
function write(descriptor: number, lines: readonly string[]): void {
  let rest = Buffer.from(lines.map((line) => `${printable(line, UNPRINTABLE)}\n`).join(""));
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

export function print(text: string): void {
  write(1, text.split("\n"));
}

export function tell(...lines: readonly string[]): void {
  try {
    write(2, lines);
  } catch {
    // Nobody is listening, and the exit code must still be the command's.
  }
}
