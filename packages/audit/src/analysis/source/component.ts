// Joins the scripts and the template of a Vue, Svelte or Astro file into one program.
import type { Comment, Node } from "oxc-parser";
import { INTERESTING_GLOBALS } from "../../knowledge/index.js";
import { declaredNames } from "../walk/modules.js";
import { Markup, type Piece, type Script } from "./markup.js";
import { moved } from "./offsets.js";
import { BadSyntax, parseAs, type Language, type Parsed } from "./script.js";
import { templateOf } from "./template.js";

/** Any other `type` is data, such as JSON-LD or an import map. */
const RUNS = /^(|module|ts|(text|application)\/((java|ecma|type)script|babel|partytown))$/i;
const LANGUAGE = /^([jt]sx?|(java|type)script|babel)$/;
/** Astro's front matter is a module that may return a response. */
const TOLERATED = /'return' statement/;

function languageOf({ attributes }: Script, ending: string): Language {
  const lang = attributes.get("lang")?.text || "js";
  if (!LANGUAGE.test(lang)) throw new Error(`scripts in "${lang}" are not analysed`);
  if (lang === "tsx") return "tsx";
  const isTyped = /\bts$|typescript/.test(`${attributes.get("type")?.text} ${lang}`);
  return isTyped || ending === ".astro" ? "ts" : "jsx";
}

/** Code that the framework writes, placed where the text that asks for it stands. */
function generated(code: string, at: number): Node[] {
  return moved(parseAs(code, { lang: "js", sourceType: "module" }).program.body, () => at);
}

function sourceOf({ attributes }: Script, ending: string): Node[] {
  const source = attributes.get("src");
  // A path from the site's root names a public file, which is read where it lies.
  if (!source || /^$|^\/(?!\/)|\{/.test(source.text)) return [];
  const from = JSON.stringify(source.text);
  const code =
    ending === ".vue" ? `export * from ${from}; export { default } from ${from}` : `import ${from}`;
  return generated(code, source.start);
}

function namesOf(node: Node): string[] {
  if (node.type === "ImportDeclaration") return node.specifiers.map(({ local }) => local.name);
  return declaredNames(node.type === "ExportNamedDeclaration" ? node.declaration : node);
}

const block = (body: Node[], start: number, end: number): Node =>
  ({ type: "BlockStatement", start, end, body }) as Node;

export function parseComponent(ending: string, text: string): Parsed {
  const markup = new Markup(ending, text);
  const comments: Comment[][] = [];
  const statementsOf = ({ start, text: code }: Piece, lang: Language): Node[] => {
    const parsed = parseAs(code, { lang, sourceType: "module" });
    const error = parsed.errors.find(({ message }) => !TOLERATED.test(message));
    if (error) throw new BadSyntax(text, start + (error.labels[0]?.start ?? 0), error.message);
    comments.push(moved(parsed.comments, (offset) => start + offset));
    return moved(parsed.program.body, (offset) => start + offset);
  };

  const front = markup.frontMatter ? statementsOf(markup.frontMatter, "ts") : [];
  const scripts = markup.scripts
    .filter(({ attributes }) => RUNS.test(attributes.get("type")?.text ?? ""))
    .flatMap((script) => {
      const own = [
        ...sourceOf(script, ending),
        ...statementsOf(script, languageOf(script, ending)),
      ];
      // Astro's run in the browser, and share no names with the front matter or each other.
      return ending === ".astro"
        ? block(own, script.start, script.start + script.text.length)
        : own;
    });
  const declared = new Set([...front, ...scripts].flatMap(namesOf));
  // In Vue's templates, `fetch` or `process` is a member of the component and never the global.
  const hidden = [...INTERESTING_GLOBALS].filter(
    (name) => /^(?!eval)\w+$/.test(name) && !declared.has(name),
  );
  const members = ending === ".vue" ? generated(`let ${hidden.join()}`, text.length) : [];
  const template = block([...members, ...templateOf(markup, declared)], text.length, text.length);
  // The front matter's block takes the place of its first statement, where a directive looks for it.
  const [first] = front;
  const body = first
    ? [block([...front, template], first.start, first.end), ...scripts]
    : [...scripts, template];
  return { program: { body, sourceType: "module" }, comments: comments.flat() };
}
