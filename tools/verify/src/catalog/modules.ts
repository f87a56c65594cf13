import { withoutBlockComments } from "./tags.js";

/**
 * A file's text with one module and those of the file that it imports. All else, and the tags, are
 * left as empty lines, so that an error still names the right one.
 */
export function onlyModule(text: string, kept: string): string {
  const parts = withoutBlockComments(text)
    .replace(/^[ \t]*\/\/\/.*/gm, "")
    .split(/^(?=[ \t]*module\s)/m);
  const nameOf = (part: string): string => /^\s*module\s+([\w:]+)/.exec(part)?.[1] ?? "";
  const needed = new Set([kept]);
  for (const name of needed) {
    const part = parts.find((each) => nameOf(each) === name) ?? "";
    for (const [, imported = ""] of part.matchAll(/\bimport\s+(\w+)/g)) needed.add(imported);
  }
  return parts
    .map((part) => (needed.has(nameOf(part)) ? part : part.replace(/[^\n]/g, "")))
    .join("");
}
