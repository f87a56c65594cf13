// Reads Flow with React Native's parser, and leaves a tree that has only JavaScript in it.
import { createRequire } from "node:module";
import type { Comment, Node } from "oxc-parser";
import { BadSyntax, type Parsed } from "./script.js";

interface FlowNode {
  type: string;
  range: [number, number];
  [key: string]: unknown;
}

interface Hermes {
  parse(text: string, options: object): FlowNode;
}

const TYPES_ALONE = /^(Declare[A-Z]\w*|TypeAlias|OpaqueType|InterfaceDeclaration|EnumDeclaration)$/;
const ANNOTATION =
  /^(typeAnnotation|returnType|rendersType|(super)?[tT]ype(Parameters|Arguments)|implements|predicate|variance)$/;
const RENAMED = new Map([
  ["ComponentDeclaration", "FunctionDeclaration"],
  ["HookDeclaration", "FunctionDeclaration"],
]);
const KNOWN_TO_WALK = /^(?!Match|Record)/;

const isNode = (value: unknown): value is FlowNode =>
  typeof value === "object" && value !== null && "type" in value && "range" in value;

function plainValue(value: unknown): unknown {
  return Array.isArray(value) ? value.map(plainValue) : isNode(value) ? plainNode(value) : value;
}

function plainNode(node: FlowNode): unknown {
  const { type, range } = node;
  const [start, end] = range;
  if (TYPES_ALONE.test(type)) return { type: "EmptyStatement", start, end };
  if (/^(TypeCast|As|AsConst)Expression$/.test(type)) return plainValue(node["expression"]);
  if (type === "ComponentParameter") return plainValue(node["local"]);
  const plain: Record<string, unknown> = { start, end };
  for (const key in node) {
    if (key === "parent" || key === "loc" || key === "range") continue;
    plain[key] = ANNOTATION.test(key) ? null : plainValue(node[key]);
  }
  plain["type"] = RENAMED.get(type) ?? type;
  if (plain["importKind"] === "typeof") plain["importKind"] = "type";
  if (KNOWN_TO_WALK.test(type)) return plain;
  // Flow's own `match` and records: all that is in them counts as handed on.
  const parts = Object.values(plain).flat();
  const body = parts.filter((part) => typeof part === "object" && part !== null && "type" in part);
  return { type: "BlockStatement", start, end, body };
}

export function parseFlow(text: string): Parsed | BadSyntax {
  // Loaded late: few projects need it, and it has WebAssembly to compile.
  const require = createRequire(import.meta.url);
  const hermes: Hermes = require("hermes-parser");
  let tree: FlowNode;
  try {
    tree = hermes.parse(text, { flow: "all", allowReturnOutsideFunction: true });
  } catch (error) {
    // oxlint-disable-next-line unicorn/no-instanceof-builtins -- the parser runs in this realm
    if (!(error instanceof SyntaxError)) throw error;
    const { line = 1 } = (error as { loc?: { line: number } }).loc ?? {};
    const offset = text.split("\n", line).join("\n").length;
    return new BadSyntax(text, offset, error.message.replace(/( \(\d+:\d+\))?(\n[^]*)?$/, ""));
  }
  return {
    program: { body: plainValue(tree["body"]) as Node[], sourceType: String(tree["sourceType"]) },
    comments: plainValue(tree["comments"]) as Comment[],
  };
}
