import type { Position } from "./summary.js";

/** An import up to its specifier, or a name with its members, as in `require("fs").rm`. */
const NAMED =
  /^(?:(?:import|export)\b(?![.(])[^"'\r\n;]*["'][^"'\r\n]*["']|(?:new +)?(?:(?:require|import)\(["'][^"'\r\n]*["']\)|\(0, ?[\w$.]+\)|[\w$\u0080-\uffff]+)(?:\??\.[\w$]+)*)/;
const MAX_WIDTH = 200;

/** Turns offsets in a text into lines and columns, both from 1. */
export function positions(text: string): (offset: number) => Position {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= lineStarts(text);
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const width = NAMED.exec(text.slice(offset, offset + MAX_WIDTH))?.[0].length ?? 1;
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1, width };
  };
}

function lineStarts(text: string): number[] {
  const starts = [0];
  const end = text.includes("\n") ? "\n" : "\r";
  for (let at = text.indexOf(end); at >= 0; at = text.indexOf(end, at + 1)) starts.push(at + 1);
  return starts;
}
