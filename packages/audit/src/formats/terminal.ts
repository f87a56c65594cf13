import type { Risk } from "../types.js";

const CODES = { bold: "1", dim: "2", low: "36", medium: "33", high: "31", critical: "1;31" };

export type Paint = (style: Risk | "bold" | "dim", text: string) => string;

export function painter(colour: boolean): Paint {
  return (style, text) => (colour ? `\u001b[${CODES[style]}m${text}\u001b[0m` : text);
}

/** Cuts the middle out of long text: both ends of a name or a path tell the most. */
export function shorten(text: string, width: number): string {
  if (text.length <= width) return text;
  const head = Math.floor((width - 1) / 2);
  return `${text.slice(0, head)}…${text.slice(text.length - (width - 1 - head))}`.toWellFormed();
}

/** Breaks at spaces. A word that is too long stays whole. */
export function wrap(text: string, width: number): string[] {
  if (text.length <= width) return [text];
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last === undefined || last.length + 1 + word.length > width) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}
