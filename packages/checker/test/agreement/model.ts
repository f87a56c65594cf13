// A small spec as data. The generator makes one, and prints it; the oracle gives it a meaning.

/** An `import` that makes an instance, with the value of each constant. */
export interface Instantiation {
  readonly alias: string;
  readonly values: Record<string, Expr>;
}

export type Definition =
  | { readonly kind: "const" | "var"; readonly name: string }
  | { readonly kind: "pure val" | "pure def" | "val"; readonly name: string; readonly body: Expr }
  | { readonly kind: "action"; readonly name: string; readonly body: Action };

/** How a module writes a definition, and the instances that lie between the two. */
export interface Reference {
  readonly text: string;
  readonly to: Definition;
  readonly through: readonly Instantiation[];
}

export type Expr =
  | number
  | "arg"
  | { readonly op: "name"; readonly name: Reference; readonly arg?: Expr }
  | { readonly op: "+" | "*" | "%" | "==" | "!=" | "<"; readonly left: Expr; readonly right: Expr }
  | { readonly op: "if"; readonly test: Expr; readonly yes: Expr; readonly no: Expr }
  | { readonly op: "in"; readonly item: Expr; readonly set: readonly number[] };

export type Action =
  | { readonly op: "all" | "any"; readonly parts: readonly Action[] }
  | { readonly op: "guard"; readonly test: Expr }
  | { readonly op: "assign"; readonly name: Reference; readonly value: Expr }
  | { readonly op: "pick"; readonly upTo: Expr; readonly body: Action }
  | { readonly op: "do"; readonly name: Reference };

export interface Assumption {
  readonly name: string;
  readonly test: Expr;
  readonly through: readonly Instantiation[];
}

export interface Model {
  readonly init: Action;
  readonly step: Action;
  readonly assumptions: readonly Assumption[];
}

export function print(node: Expr | Action): string {
  if (typeof node !== "object") return String(node);
  switch (node.op) {
    case "name":
      return node.arg === undefined ? node.name.text : `${node.name.text}(${print(node.arg)})`;
    case "if":
      return `(if (${print(node.test)}) ${print(node.yes)} else ${print(node.no)})`;
    case "in":
      return `Set(${node.set.join(", ")}).contains(${print(node.item)})`;
    case "all":
    case "any":
      return `${node.op} { ${node.parts.map(print).join(", ") || "true"} }`;
    case "guard":
      return print(node.test);
    case "assign":
      return `${node.name.text}' = ${print(node.value)}`;
    case "pick":
      return `{ nondet arg = 0.to(${print(node.upTo)}).oneOf()\n    ${print(node.body)} }`;
    case "do":
      return node.name.text;
    default:
      return `(${print(node.left)} ${node.op} ${print(node.right)})`;
  }
}
