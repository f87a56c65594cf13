import {
  parseSync,
  rawTransferSupported,
  type Comment,
  type Node,
  type ParseResult,
  type ParserOptions,
} from "oxc-parser";

/** A file's code as one program. Every offset in it is an offset in the file's text. */
export interface Parsed {
  readonly program: { readonly body: readonly Node[]; readonly sourceType: string };
  readonly comments: readonly Comment[];
}

export type Language = "jsx" | "ts" | "tsx";

/** Text that is not code in the language that was tried. */
export class BadSyntax extends Error {
  constructor(text: string, offset: number, message: string) {
    super(`syntax error on line ${text.slice(0, offset).split("\n").length}: ${message}`);
  }
}

let rawTransfer = rawTransferSupported();

export function parseAs(text: string, options: ParserOptions): ParseResult {
  try {
    return parseSync("source", text, { ...options, rawTransfer, preserveParens: false });
  } catch (error) {
    // The fast way reserves gigabytes of address space, which a container may forbid.
    if (!rawTransfer || !/alloc|memory|buffer/i.test(String(error))) throw error;
    rawTransfer = false;
    return parseAs(text, options);
  }
}

export function parseScript(text: string, lang: Language, isModule = false): Parsed | BadSyntax {
  const first = parseAs(text, { lang, sourceType: isModule ? "module" : "unambiguous" });
  const [error] = first.errors;
  if (!error) return first;
  const offset = error.labels[0]?.start ?? 0;
  // CommonJS may return from its top level, and a module may await there without importing anything.
  for (const sourceType of ["commonjs", "module"] as const) {
    const other = parseAs(text, { lang, sourceType });
    if (other.errors.length === 0) return other;
  }
  return new BadSyntax(text, offset, error.message);
}
