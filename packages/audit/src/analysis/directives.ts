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

/** What is denied from an offset to the next stretch. */
interface Stretch {
  readonly start: number;
  readonly words: string[];
}

/** Ranges are those of nodes, so two of them either nest or lie apart. */
function stretchesOf(all: readonly Directive[]): Stretch[] {
  const ranges = all
    .flatMap(({ range, words }) => (range ? [{ start: range.start, end: range.end, words }] : []))
    .sort((a, b) => a.start - b.start || b.end - a.end);
  const stretches: Stretch[] = [];
  const open: { end: number; words: string[] }[] = [];
  for (const { start, end, words } of [...ranges, { start: Infinity, end: Infinity, words: [] }]) {
    for (let last = open.at(-1); last && last.end <= start; last = open.at(-1)) {
      open.pop();
      stretches.push({ start: last.end, words: open.at(-1)?.words ?? [] });
    }
    const joined = [...new Set([...(open.at(-1)?.words ?? []), ...words])];
    open.push({ end, words: joined });
    stretches.push({ start, words: joined });
  }
  return stretches;
}

/** The `@capward deny` comments of a file, and the code that each covers. */
export class Directives {
  readonly all: Directive[] = [];
  /** Saves a search in each function of the many files that no compiler wrote. */
  readonly mayHaveInterop: boolean;
  readonly #before = new Map<number, Directive[]>();
  #stretches: Stretch[] | undefined;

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

  /** Only for use after the walk, when every range is known. */
  denying(position: number): string[] | undefined {
    if (this.all.length === 0) return undefined;
    const stretches = (this.#stretches ??= stretchesOf(this.all));
    let low = 0;
    for (let high = stretches.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((stretches[middle]?.start ?? 0) <= position) low = middle + 1;
      else high = middle;
    }
    const words = stretches[low - 1]?.words;
    return words?.length ? words : undefined;
  }
}
