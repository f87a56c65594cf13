import { parseSync, rawTransferSupported, type ParseResult, type ParserOptions } from "oxc-parser";
import { Directives } from "./directives.js";
import type { Budget } from "./flow/budget.js";
import { follow } from "./follow.js";
import type { Summary } from "./summary.js";
import { valueOf } from "./walk/expressions.js";
import { statementOf } from "./walk/statements.js";
import { Walker } from "./walk/walker.js";

let rawTransfer = rawTransferSupported();

function parseAs(path: string, text: string, options: ParserOptions): ParseResult {
  try {
    return parseSync(path, text, { ...options, rawTransfer, preserveParens: false });
  } catch (error) {
    // The fast way reserves gigabytes of address space, which a container may forbid.
    if (!rawTransfer || !/alloc|memory|buffer/i.test(String(error))) throw error;
    rawTransfer = false;
    return parseAs(path, text, options);
  }
}

function parse(path: string, text: string): ParseResult {
  const lang = /\.[cm]?ts$/.test(path) ? "ts" : path.endsWith(".tsx") ? "tsx" : "jsx";
  const first = parseAs(path, text, {
    lang,
    sourceType: /\.m[jt]s$/.test(path) ? "module" : "unambiguous",
  });
  const [error] = first.errors;
  if (!error) return first;
  const offset = error.labels[0]?.start ?? 0;
  // CommonJS may return from its top level, and a module may await there without importing anything.
  for (const sourceType of ["commonjs", "module"] as const) {
    const other = parseAs(path, text, { lang, sourceType });
    if (other.errors.length === 0) return other;
  }
  throw new Error(
    `syntax error on line ${text.slice(0, offset).split("\n").length}: ${error.message}`,
  );
}

/** Throws, with the reason, for a file that cannot be analysed. `custom` are the config's own permissions. */
export function analyse(
  path: string,
  text: string,
  custom: readonly string[],
  budget?: Budget,
): Summary {
  const parsed = parse(path, text);
  const { body, sourceType } = parsed.program;
  const directives = new Directives(text, () => parsed.comments, body[0], custom);
  const walker = new Walker(text, directives, sourceType === "module", valueOf, statementOf);
  for (const statement of body) walker.statement(statement);
  return follow(walker, budget);
}
