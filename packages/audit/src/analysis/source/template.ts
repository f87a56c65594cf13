// What a component's template does, as statements that follow its scripts.
import type { Node } from "oxc-parser";
import type { Markup, Piece } from "./markup.js";
import { moved } from "./offsets.js";
import { parseAs } from "./script.js";

/** Svelte's `{#if`, `{:else if`, `{@html` and the like, and a spread's dots. */
const KEYWORD = /^\s*([#:@/]\w+( if\b)?|\.\.\.)/;
const CHAIN =
  /\/\*[^]*?\*\/|"[^"\n]*"|(?<!\w)'[^'\n]*'|(?<![\p{ID_Continue}$.])([\p{ID_Start}$_][\p{ID_Continue}$]*)((?:\??\.[\w$]+)*)(\()?/gu;

function expressionAt({ start, text }: Piece): Node | undefined {
  const { errors, program } = parseAs(`(${text}\n)`, { lang: "tsx", sourceType: "module" });
  const [first, second] = errors.length === 0 ? program.body : [];
  if (first?.type !== "ExpressionStatement" || second) return undefined;
  return moved(first.expression, (offset) => offset + start - 1);
}

/** For syntax of the framework's own, such as `a in b` with a pattern: the names that it uses. */
function namesIn({ start, text }: Piece, declared: ReadonlySet<string>): Piece[] {
  return [...text.matchAll(CHAIN)].flatMap(({ 1: name, 2: members, 3: call, index }) =>
    name !== undefined && (declared.has(name) || members || call)
      ? [{ start: start + index, text: name + members }]
      : [],
  );
}

/** `<my-list>` may be `myList` or `MyList`. */
function spellings(name: Piece): Piece[] {
  const camel = name.text.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  const pascal = camel.replace(/^\w/, (letter) => letter.toUpperCase());
  return [...new Set([camel, pascal])].map((text) => ({ start: name.start, text }));
}

/** The walk takes an expression that stands as a statement to be handed to unknown code. */
export function templateOf(markup: Markup, declared: ReadonlySet<string>): Node[] {
  const nodes = markup.expressions.flatMap(({ start, text }) => {
    const skip = KEYWORD.exec(text)?.[0].length ?? 0;
    const piece = { start: start + skip, text: text.slice(skip) };
    if (piece.text.trim() === "") return [];
    return expressionAt(piece) ?? namesIn(piece, declared).map(expressionAt);
  });
  const named = markup.names
    .flatMap(spellings)
    .filter(({ text }) => declared.has(text.replace(/\..*/, "")));
  return [...nodes, ...named.map(expressionAt)].filter((node) => node !== undefined);
}
