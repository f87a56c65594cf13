import { createHash } from "node:crypto";
import { join } from "node:path";
import { readText } from "../../project/read-text.js";
import type { Hasher } from "./claims.js";

const WIDTH = 120;

/** A hash and not the text, which may hold a secret. It only helps to point at the right line. */
export function hasher(directory: string): Hasher {
  // Findings come sorted by file.
  let last = { file: "", lines: [""] };
  return ({ file, line, column }) => {
    if (last.file !== file) last = { file, lines: linesOf(join(directory, file)) };
    const rest = last.lines[line - 1]?.slice(column - 1, column - 1 + WIDTH);
    // Without what formatters disagree on.
    const text = rest?.replace(/[\s"'`;,{}]/g, "");
    return text ? createHash("sha256").update(text).digest("hex").slice(0, 6) : undefined;
  };
}

function linesOf(path: string): string[] {
  try {
    return path.endsWith(".node") ? [] : readText(path).split(/\r\n?|\n/);
  } catch {
    return [];
  }
}
