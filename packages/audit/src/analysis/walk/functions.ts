import type {
  ArrowFunctionExpression,
  Class,
  Function as FunctionNode,
  Node,
  ObjectExpression,
} from "oxc-parser";
import { Binding, call, known, Scope, Unit, type Expression } from "../model.js";
import { ANY } from "../summary.js";
import { bind, keyOf } from "./patterns.js";
import type { Walker } from "./walker.js";

/** Past this, a function that speaks of `__esModule` does more than wrap a module. */
const MAX_INTEROP_LENGTH = 1500;
const INTEROP_SHAPE = /\.__esModule\b|"default" in \w|'default' in \w/;

export function give(w: Walker, value: Expression | undefined): void {
  if (!value || value.is === "text") return;
  w.unit.give(value);
  w.site(value, "hold");
}

function isNamed(node: Node | undefined, name: string): boolean {
  return node?.type === "Identifier" && node.name === name;
}

function declareParameter(w: Walker, node: Node): Binding {
  const binding = node.type === "Identifier" ? w.scope.declare(node.name) : new Binding();
  binding.isParameter = true;
  if (node.type !== "Identifier")
    w.unordered(node.start, () =>
      bind(w, node, { is: "bound", start: node.start, binding }, w.scope),
    );
  return binding;
}

/** A bundler's or AMD's `function (require, module, exports)`. */
function wrapsModule(parameters: readonly Node[]): boolean {
  const has = (name: string): boolean => parameters.some((parameter) => isNamed(parameter, name));
  return parameters.length > 1 && has("require") && (has("exports") || has("module"));
}

export function functionOf(
  w: Walker,
  node: FunctionNode | ArrowFunctionExpression,
  name: string | undefined,
  into?: Unit,
): Unit {
  w.directives.meet(node);
  const unit = into ?? new Unit("function", node.id?.name ?? name ?? w.unit.name);
  const { scope, unit: outer, owner } = w;
  if (node.type === "FunctionExpression" && node.id) {
    w.enter();
    w.scope.declare(node.id.name).add(known(unit, node.start));
  }
  w.scope = new Scope(w.scope, true);
  w.unit = unit;
  if (node.type !== "ArrowFunctionExpression") w.owner = unit;
  const given: readonly Node[] = node.params;
  const parameters = isNamed(given[0], "this") ? given.slice(1) : given;
  unit.parameters = parameters.map((parameter) => declareParameter(w, parameter));
  if (wrapsModule(parameters))
    w.scope.declare("require").add(known(w.root("builtin", "require"), node.start));
  unit.isInterop =
    parameters.length > 0 &&
    node.end - node.start < MAX_INTEROP_LENGTH &&
    w.directives.mayHaveInterop &&
    INTEROP_SHAPE.test(w.text.slice(node.start, node.end));

  if (node.body?.type === "BlockStatement")
    for (const statement of node.body.body) w.statement(statement);
  else give(w, w.value(node.body));
  w.scope = scope;
  w.unit = outer;
  w.owner = owner;
  return unit;
}

/** Adds one method, accessor or field. A getter stands for what it returns, and for the call. */
function addMember(
  w: Walker,
  unit: Unit,
  key: unknown,
  node: Node | null,
  kind: string,
  prefix: string,
): void {
  const name = typeof key === "string" ? key : ANY;
  const value = w.value(node, typeof key === "string" ? prefix + key : undefined);
  if (!value || value.is === "text") return;
  const method =
    value.is === "known" && node?.type === "FunctionExpression"
      ? (value.values[0] as Unit)
      : undefined;
  if (method) method.home = new Binding().add(known(unit, value.start));
  if (method && kind === "get") {
    method.isGetter = unit.hasGetters = true;
    unit.add(name, call(value, [], value.start));
    unit.add(`get ${name}`, value);
  } else unit.add(kind === "set" ? `set ${name}` : name, value);
  if (!method) w.site(value, "hold");
}

export function objectOf(w: Walker, node: ObjectExpression): Expression {
  const unit = new Unit("object", w.unit.name);
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      const base = w.value(property.argument);
      if (base) unit.inherit(base);
      w.site(base, "hold");
      continue;
    }
    w.directives.meet(property);
    const key = keyOf(w, property.key, property.computed, true);
    // An open flag is the one text whose place in an object matters.
    if ((key === "flag" || key === "flags") && property.value.type === "Literal") {
      unit.add(key, { is: "text", start: property.start, text: String(property.value.value) });
    } else addMember(w, unit, key, property.value, property.kind, "");
  }
  return known(unit, node.start);
}

/** Instances and the class are one unit, whose own code is the constructor and the fields. */
export function classOf(w: Walker, node: Class, name: string | undefined): Unit {
  const unit = new Unit("class", node.id?.name ?? name ?? w.unit.name);
  const prefix = (node.id?.name ?? name) ? `${unit.name}.` : "";
  for (const decorator of node.decorators ?? []) w.escape(decorator.expression);
  const base = w.value(node.superClass);
  const { scope, unit: outer, owner } = w;
  w.scope = new Scope(scope, true);
  if (node.id) w.scope.declare(node.id.name).add(known(unit, node.start));
  w.owner = w.unit = unit;
  if (base) {
    unit.inherit(base);
    w.scope.declare("super").add(base);
    w.calls.push({ call: call(base, [], base.start, true), unit });
  }
  for (const element of node.body.body) {
    w.directives.meet(element);
    w.unit = element.type === "StaticBlock" || element.static ? outer : unit;
    if (element.type === "StaticBlock") w.block(element.body);
    if (element.type === "StaticBlock" || element.type === "TSIndexSignature") continue;
    for (const decorator of element.decorators ?? []) w.escape(decorator.expression);
    const key = keyOf(w, element.key, element.computed, true);
    if (!("kind" in element)) addMember(w, unit, key, element.value, "init", prefix);
    else if (!element.value.body) continue;
    else if (element.kind === "constructor") functionOf(w, element.value, undefined, unit);
    else addMember(w, unit, key, element.value, element.kind, prefix);
  }
  w.scope = scope;
  w.unit = outer;
  w.owner = owner;
  return unit;
}
