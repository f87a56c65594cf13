import type {
  ArrayExpression,
  AssignmentExpression,
  BinaryExpression,
  Node,
  TemplateLiteral,
} from "oxc-parser";
import { call, either, known, member, Unit, type Expression } from "../model.js";
import { classOf, functionOf, objectOf } from "./functions.js";
import { bind, keyOf } from "./patterns.js";
import { explainCall, explainMember, useThis } from "./receiver.js";
import type { Walker } from "./walker.js";

function invoke(
  w: Walker,
  callee: Expression | undefined,
  nodes: readonly Node[],
  start: number,
  isNew = false,
): Expression {
  const made = call(callee, w.values(nodes), start, isNew);
  w.calls.push({ call: made, unit: w.unit });
  explainCall(made);
  return made;
}

/** `Function.prototype.bind || polyfill`: every engine since 2012 has the first. */
function isAlwaysThere(expression: Expression | undefined): boolean {
  if (expression?.is !== "member" || expression.key !== "bind") return false;
  const { object } = expression;
  const owner = object.is === "member" && object.key === "prototype" ? object.object : undefined;
  return owner?.is === "name" && owner.name === "Function";
}

function arrayOf(w: Walker, node: ArrayExpression): Expression | undefined {
  let unit: Unit | undefined;
  node.elements.forEach((element, i) => {
    const value = w.value(element);
    if (!value || value.is === "text") return;
    (unit ??= new Unit("opaqueObject", w.unit.name)).add(String(i), value);
    w.site(value, "hold");
  });
  return unit && known(unit, node.start);
}

function concat(w: Walker, parts: readonly (Expression | undefined)[]): Expression | undefined {
  for (const part of parts) w.site(part, "read");
  if (parts.length > 16) return undefined;
  return parts.reduce(
    (left, right) => left && right && { is: "concat", start: left.start, left, right },
  );
}

/** In a loop, because generated code has chains of thousands of operands. */
function binary(w: Walker, node: BinaryExpression): Expression | undefined {
  if (node.operator !== "+" && node.left.type !== "BinaryExpression") {
    w.read(node.left);
    w.read(node.right);
    return undefined;
  }
  const operands: Node[] = [];
  let isSum = true;
  let left: Node = node;
  for (; left.type === "BinaryExpression"; left = left.left) {
    isSum &&= left.operator === "+";
    operands.push(left.right);
  }
  operands.push(left);
  const sum = concat(w, w.values(operands.reverse()));
  return isSum ? sum : undefined;
}

function template(
  w: Walker,
  { quasis, expressions, start }: TemplateLiteral,
): Expression | undefined {
  const parts: (Expression | undefined)[] = [];
  quasis.forEach((quasi, i) => {
    parts.push({ is: "text", start, text: quasi.value.cooked ?? "" });
    if (i < expressions.length) parts.push(w.value(expressions[i]));
  });
  return concat(w, parts);
}

/** The name that a function gets by being assigned. */
export function nameOf(target: Node): string | undefined {
  if (target.type === "Identifier") return target.name;
  const isNamed =
    target.type === "MemberExpression" && !target.computed && target.property.name !== "exports";
  return isNamed ? (target.property as { name: string }).name : undefined;
}

function assignment(w: Walker, node: AssignmentExpression): Expression | undefined {
  const value = w.value(node.right, nameOf(node.left));
  const isPlain = node.operator === "=";
  const old = isPlain ? undefined : w.value(node.left);
  w.site(old, "read");
  bind(w, node.left, isPlain ? value : either(value, undefined), undefined, node.end);
  return isPlain ? value : either(old, value);
}

/** `undefined` is a value that cannot be, or lead to, anything of interest. */
export function valueOf(w: Walker, node: Node, name?: string): Expression | undefined {
  const { start } = node;
  switch (node.type) {
    case "Identifier":
      return node.name === "undefined" ? undefined : w.name(node.name, start);
    case "Literal":
      return typeof node.value === "string" ? { is: "text", start, text: node.value } : undefined;
    case "MemberExpression": {
      const object = w.value(node.object);
      const key = keyOf(w, node.property, node.computed);
      explainMember(object, key);
      return member(object, key, start);
    }
    case "CallExpression":
    case "NewExpression":
      return invoke(w, w.value(node.callee), node.arguments, start, node.type === "NewExpression");
    case "ImportExpression":
      return invoke(w, known(w.root("builtin", "import"), start), [node.source], start);
    case "TaggedTemplateExpression":
      return invoke(w, w.value(node.tag), node.quasi.expressions, start);
    case "ThisExpression":
      useThis(w);
      return w.owner ? { is: "this", start, unit: w.owner } : known(w.exports, start);
    case "Super":
      useThis(w);
      return w.name("super", start);
    case "MetaProperty":
      // Bun has `import.meta.require`, as CommonJS has `module.require`.
      return node.meta.name === "import" ? known(w.module, start) : undefined;
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return known(functionOf(w, node, name), start);
    case "ClassExpression":
      return known(classOf(w, node, name), start);
    case "ObjectExpression":
      return objectOf(w, node);
    case "ArrayExpression":
      return arrayOf(w, node);
    case "AssignmentExpression":
      // A pattern's defaults and keys run after the right side.
      return node.left.type.endsWith("Pattern")
        ? w.unordered(start, () => assignment(w, node))
        : assignment(w, node);
    case "BinaryExpression":
      return binary(w, node as BinaryExpression);
    case "LogicalExpression": {
      const left = w.value(node.left, name);
      if (node.operator === "&&") w.site(left, "read");
      const right = w.value(node.right, name);
      if (node.operator === "&&") return either(undefined, right);
      return isAlwaysThere(left) ? left : either(left, right);
    }
    case "ConditionalExpression":
      w.read(node.test);
      return either(w.value(node.consequent, name), w.value(node.alternate, name));
    case "SequenceExpression":
      for (let i = 0; i < node.expressions.length - 1; i++) w.read(node.expressions[i]);
      return w.value(node.expressions.at(-1), name);
    case "TemplateLiteral":
      return template(w, node as TemplateLiteral);
    case "UnaryExpression":
      w.site(w.value(node.argument), node.operator === "delete" ? "write" : "read");
      return undefined;
    case "UpdateExpression":
      bind(w, node.argument, undefined);
      return undefined;
    // A promise stands for its result. Compilers turn `await` into `yield`.
    case "AwaitExpression":
    case "SpreadElement":
      return w.value(node.argument);
    case "YieldExpression": {
      const value = w.value(node.argument);
      if (value) w.unit.give(value);
      w.site(value, value?.is === "call" ? "read" : "hold");
      return value;
    }
    case "TSAsExpression":
    case "TSTypeAssertion":
      w.casts.push({ type: node.typeAnnotation, start, unit: w.unit });
      return w.value(node.expression, name);
    case "ChainExpression":
    case "ParenthesizedExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSInstantiationExpression":
      return w.value(node.expression, name);
    case "PrivateIdentifier":
    case "JSXEmptyExpression":
      return undefined;
    default:
      w.statement(node);
      return undefined;
  }
}
