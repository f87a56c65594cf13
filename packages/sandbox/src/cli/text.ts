// All that the command says goes through here, since a confined program chooses the names in it.
import { writeSync } from "node:fs";
import { printable } from "@capward/core/internal";

/** More than an error's message escapes: a user copies these names, so none may be invisible. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** One word for a shell. */
export function quoted(text: string): string {
  if (/^[\w./:@%+,-]+$/.test(text)) return text;
  if (printable(text, UNPRINTABLE) === text) return `'${text.replaceAll("'", "'\\''")}'`;
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  const escaped = text
    .replace(/['\\]/g, "\\$&")
    .replace(UNPRINTABLE, (found) => Array.from(Buffer.from(found), octal).join(""));
  return `$'${escaped}'`;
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
