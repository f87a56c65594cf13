import type { Comment, Node } from "oxc-parser";

const DIRECTIVE = /^[\s*]*@capward[ \t]+(\S+)([^\r\n]*)/gm;
const ABOUT_THE_FILE = /@(file|fileoverview|module|packageDocumentation)\b/;
const WORD =
  /^(all|eval|native|unresolved|capward|(fs|env|storage)(\.(read|write))?|net(\.(connect|listen))?|process(\.(spawn|thread))?)$/;
const DEFINES_FUNCTION = /\bfunction\b|=>|\bclass\b/;

interface Directive {
  readonly comment: Comment;
  readonly words: readonly string[];
  readonly problem: string | undefined;
  range: { readonly start: number; readonly end: number } | undefined;
}

/** The `@capward deny` comments of a file, and the code that each covers. */
export class Directives {
  readonly all: Directive[] = [];
  /** Saves a search in each function of the many files that no compiler wrote. */
  readonly mayHaveInterop: boolean;
  readonly #before = new Map<number, Directive[]>();

  constructor(
    text: string,
    comments: () => readonly Comment[],
    first: Node | undefined,
    custom: readonly string[],
  ) {
    this.mayHaveInterop = text.includes("__esModule") || text.includes("_interop");
    if (!text.includes("@capward ") && !text.includes("@capward\t")) return;
    const list = comments();
    const endOf = new Map(list.map(({ start, end }) => [start, end]));
    const codeAfter = (position: number): number => {
      for (let at = position; ; at++) {
        const end = endOf.get(at);
        if (end !== undefined) at = end - 1;
        else if (!/\s/.test(text[at] ?? "")) return at;
      }
    };
    for (const comment of list) {
      for (const [, verb, rest = ""] of comment.value.replace(/^\/+/, "").matchAll(DIRECTIVE)) {
        const words = (rest.split(/\s(?:--|@)/)[0] ?? "").split(/[\s,*]+/).filter(Boolean);
        const unknown = words.find(
          (word) => !WORD.test(word) && !custom.some((p) => `${p}.`.startsWith(`${word}.`)),
        );
        const problem =
          verb !== "deny"
            ? `unknown verb "${verb}"`
            : words.length === 0
              ? "nothing is denied"
              : unknown && `unknown word "${unknown}"`;
        // Above the first statement it covers the file, unless it sits right on a function.
        const isOnFunction = (node: Node): boolean =>
          !ABOUT_THE_FILE.test(comment.value) &&
          !/\n\s*\n/.test(text.slice(comment.end, node.start)) &&
          node.type !== "ExpressionStatement" &&
          DEFINES_FUNCTION.test(text.slice(node.start, node.end));
        const coversFile = !first || (comment.end <= first.start && !isOnFunction(first));
        const directive = {
          comment,
          words,
          problem,
          range: coversFile ? { start: 0, end: text.length } : undefined,
        };
        const next = codeAfter(comment.end);
        this.all.push(directive);
        this.#before.set(next, [...(this.#before.get(next) ?? []), directive]);
      }
    }
  }

  /** The walk reports each node that a directive could sit on, outermost first. */
  meet(node: Node): void {
    if (this.all.length === 0) return;
    for (const directive of this.#before.get(node.start) ?? []) directive.range ??= node;
  }

  denying(position: number): string[] | undefined {
    if (this.all.length === 0) return undefined;
    const words = this.all.flatMap(({ range, words: own }) =>
      range && range.start <= position && position < range.end ? own : [],
    );
    return words.length > 0 ? words : undefined;
  }
}
