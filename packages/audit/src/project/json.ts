import type { Node, ParseError } from "jsonc-parser";
import { jsonc } from "../libraries.js";
import { readText } from "./read-text.js";

/** The line and column of an offset, both from 1. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

/** Parses JSON with comments and trailing commas, or gives the first problem. */
export function parseTree(text: string): Node | { offset: number; problem: string } {
  const errors: ParseError[] = [];
  const tree = jsonc().parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (tree && !first) return tree;
  const code = first ? jsonc().printParseErrorCode(first.error) : "ValueExpected";
  return { offset: first?.offset ?? 0, problem: code.replace(/\B[A-Z]/g, " $&").toLowerCase() };
}

/** Reads JSON as `readText` reads text, allowing comments and trailing commas. */
export function readJson(path: string): unknown {
  const text = readText(path);
  try {
    return JSON.parse(text);
  } catch {
    const tree = parseTree(text);
    // By way of the tree, since the library's `parse` lets a "__proto__" key set the prototype.
    if (!("problem" in tree)) return structuredClone(jsonc().getNodeValue(tree));
    const { line, column } = positionAt(text, tree.offset);
    throw new Error(`invalid JSON at line ${line}, column ${column}: ${tree.problem}`);
  }
}
