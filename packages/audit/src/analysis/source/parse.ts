import { extname } from "node:path";
import { COMPONENT, SCRIPT, hasScriptShebang } from "../../project/file-kinds.js";
import { parseComponent } from "./component.js";
import { parseFlow } from "./flow-types.js";
import { BadSyntax, parseScript, type Parsed } from "./script.js";

const NO_CODE: Parsed = { program: { body: [], sourceType: "script" }, comments: [] };
const FLOW_PRAGMA = /@(no)?flow\b/;
/** `f<T>(x)` is a call in Flow. JavaScript accepts it too, as two comparisons. */
const TYPE_ARGUMENTS = /\w<[^;]{1,200}?>\(/;

function parseJavaScript(text: string, isModule: boolean): Parsed | BadSyntax {
  const isFlow = FLOW_PRAGMA.test(text.slice(0, 2000));
  const plain = parseScript(text, "jsx", isModule);
  if (!(plain instanceof BadSyntax) && !(isFlow && TYPE_ARGUMENTS.test(text))) return plain;
  const flow = parseFlow(text);
  return flow instanceof BadSyntax && !(isFlow && plain instanceof BadSyntax) ? plain : flow;
}

/** The name does not tell the language. */
function parseUnknown(path: string, text: string): Parsed | BadSyntax {
  const plain = parseScript(text, "jsx");
  if (!(plain instanceof BadSyntax)) return plain;
  const typed = parseScript(text, "ts");
  if (!(typed instanceof BadSyntax)) return typed;
  const isProgram = text.startsWith("#!") ? hasScriptShebang(text) : extname(path) === "";
  // Node could not run it, so it is data for a bundler's loader, such as a query or a template.
  return isProgram ? parseJavaScript(text, false) : NO_CODE;
}

function parseByName(path: string, text: string): Parsed | BadSyntax {
  if (COMPONENT.test(path)) return parseComponent(extname(path), text);
  if (!SCRIPT.test(path)) return parseUnknown(path, text);
  const isModule = /\.m[jt]s$/.test(path);
  if (/\.[cm]?jsx?$/.test(path)) return parseJavaScript(text, isModule);
  return parseScript(text, path.endsWith("x") ? "tsx" : "ts", isModule);
}

/** Throws, with the reason, for code that does not parse. */
export function parse(path: string, text: string): Parsed {
  const parsed = parseByName(path, text);
  if (parsed instanceof BadSyntax) throw parsed;
  return parsed;
}
