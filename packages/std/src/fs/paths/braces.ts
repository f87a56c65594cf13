// `*.{pem,key}` is `*.pem` and `*.key`, as in a shell. Braces with no comma between them are plain.
import { rules } from "./rules.js";

/** Each pair of braces multiplies the readings. */
const MAX_ALTERNATIVES = 64;
export const FEWER_ALTERNATIVES: string = `one whose braces make at most ${MAX_ALTERNATIVES} alternatives`;

/** The places of the first pair of braces to close that holds a comma, and of its commas. */
function firstGroup(text: string): number[] | undefined {
  const open: number[][] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "\\" && rules.sep === "/") at++;
    else if (text[at] === "{") open.push([at]);
    else if (text[at] === ",") open.at(-1)?.push(at);
    else if (text[at] === "}") {
      const group = open.pop();
      if (group && group.length > 1) return [...group, at];
    }
  }
  return undefined;
}

/** What an entry's braces stand for, besides their own text. `undefined` if that is too much. */
export function alternatives(entry: string): string[] | undefined {
  if (!entry.includes("{")) return [];
  let texts = new Set([entry]);
  for (let round = 0; round <= MAX_ALTERNATIVES; round++) {
    const next = new Set<string>();
    let isDone = true;
    for (const text of texts) {
      const [open = 0, ...ends] = firstGroup(text) ?? [];
      const [head, tail] = [text.slice(0, open), text.slice((ends.at(-1) ?? 0) + 1)];
      if (ends.length === 0) next.add(text);
      else isDone = false;
      ends.forEach((end, at) =>
        next.add(head + text.slice((ends[at - 1] ?? open) + 1, end) + tail),
      );
      if (next.size > MAX_ALTERNATIVES) return undefined;
    }
    if (isDone) return [...texts].filter((text) => text !== "" && text !== entry);
    texts = next;
  }
  return undefined;
}
