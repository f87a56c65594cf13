// Finds the code in a Vue, Svelte or Astro file. The frameworks' own compilers would do it too, but
// each is megabytes, and is tied to one version of its framework.

/** A part of the file's text. */
export interface Piece {
  readonly start: number;
  readonly text: string;
}

export interface Script extends Piece {
  readonly attributes: ReadonlyMap<string, Piece>;
}

const OPENING = /<!--|<([A-Za-z][^\s/>{]*)|<\/template\s*>|\{\{?/g;
const IN_TAG = /[>{]|([^\s=>{/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>{]+)))?/g;
/** A quote that does not close on its line is prose, as in `<p>it's</p>`. */
const IN_BRACES =
  /[{}]|\\.|\/\*[^]*?\*\/|(?<![:\w])\/\/.*|(?<!\w)'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"/g;
const FRONT_MATTER = /^((?:\s|<!--(?:(?!-->)[^])*-->)*---)([^]*?)(?:\n[ \t]*---|---[ \t]*$)/my;

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

export class Markup {
  readonly frontMatter: Piece | undefined;
  readonly scripts: Script[] = [];
  /** What the template evaluates. */
  readonly expressions: Piece[] = [];
  /** The names of the template's tags, and of Svelte's actions and transitions. */
  readonly names: Piece[] = [];
  readonly #text: string;
  readonly #ending: string;
  /** How many of Vue's `<template>` tags are open. */
  #depth = 0;

  constructor(ending: string, text: string) {
    this.#text = text;
    this.#ending = ending;
    const front = ending === ".astro" ? search(FRONT_MATTER, text, 0) : null;
    if (front) this.frontMatter = { start: front[1]?.length ?? 0, text: front[2] ?? "" };
    let at = front?.[0].length ?? 0;
    for (let found; (found = search(OPENING, text, at));) at = this.#read(found);
  }

  /** Like the methods below, it returns where to go on. */
  #read({ 0: token, 1: tag, index }: RegExpExecArray): number {
    const after = index + token.length;
    if (token === "<!--") return this.#find(/-->/g, index + 2);
    if (tag !== undefined) return this.#element(tag, after);
    if (token.startsWith("</")) this.#depth--;
    else if (this.#ending !== ".vue") return this.#braces(index + 1);
    else if (token === "{{") {
      // Under `v-pre` the braces need not close, and must not swallow the script.
      const end = this.#find(/\}\}|<\/template|<script/g, after);
      this.expressions.push({ start: after, text: this.#text.slice(after, end) });
      return end;
    }
    return after;
  }

  #find(pattern: RegExp, from: number): number {
    return search(pattern, this.#text, from)?.index ?? this.#text.length;
  }

  #braces(start: number): number {
    let depth = 1;
    let end = start;
    for (let found; depth > 0 && (found = search(IN_BRACES, this.#text, end));) {
      end = found.index + found[0].length;
      depth += found[0] === "{" ? 1 : found[0] === "}" ? -1 : 0;
    }
    const text = this.#text.slice(start, depth > 0 ? undefined : end - 1);
    // Astro's expressions hold markup. And braces that were miscounted must not hide a script.
    const script = /^\s*(\/\*|@html)/.test(text) ? -1 : text.search(/(?<!["'`])<script[\s>]/);
    this.expressions.push({ start, text: script < 0 ? text : text.slice(0, script) });
    return start + (script < 0 ? text.length : script);
  }

  #element(tag: string, from: number): number {
    const attributes = new Map<string, Piece>();
    let at = from;
    for (let found; (found = search(IN_TAG, this.#text, at));) {
      at = found.index + found[0].length;
      if (found[0] === ">") break;
      const [, name, double, single, bare] = found;
      if (name === undefined) at = this.#braces(at);
      else {
        const text = double ?? single ?? bare ?? "";
        const value = { start: at - text.length - Number(bare === undefined), text };
        attributes.set(name, value);
        if (tag !== "script") this.#attribute({ start: found.index, text: name }, value);
      }
    }
    this.names.push({ start: from - tag.length, text: tag });
    const isEmpty = this.#text.startsWith("/>", at - 2);
    const isVue = this.#ending === ".vue";
    if (tag === "template" && !isEmpty) this.#depth++;
    // Beside its template, a Vue file has blocks of other text, such as <docs>.
    const isRaw = tag === "script" || tag === "style" || (isVue && this.#depth <= 0);
    const isPug = isVue && tag === "template" && attributes.get("lang")?.text === "pug";
    if (!isRaw && !isPug) return at;
    const end = isEmpty ? at : this.#find(new RegExp(`</${tag.replace(/\W/g, ".")}\\s*>`, "g"), at);
    const content = { start: at, text: this.#text.slice(at, end) };
    if (tag === "script") this.scripts.push({ ...content, attributes });
    // Pug's quotes hold code, so they must not pass for strings.
    if (isPug) this.expressions.push({ start: at, text: content.text.replace(/["']/g, " ") });
    return end;
  }

  #attribute(name: Piece, value: Piece): void {
    if (this.#ending === ".vue") {
      if (!/^(v-|[:@#.])/.test(name.text)) return;
      if (value.text !== "") this.expressions.push(value);
      else if (name.text.startsWith(":")) this.names.push({ ...name, text: name.text.slice(1) });
      if (name.text.startsWith("v-"))
        this.names.push({ ...name, text: name.text.replace(/[:.].*/, "") });
    } else if (this.#ending === ".svelte") {
      const [, kind = "", used] =
        /^((?:use|transition|in|out|animate):)([^|]+)/.exec(name.text) ?? [];
      if (used) this.names.push({ start: name.start + kind.length, text: used });
      const open = value.text.indexOf("{");
      for (let at = open; at >= 0; at = value.text.indexOf("{", at))
        at = this.#braces(value.start + at + 1) - value.start;
    }
  }
}
