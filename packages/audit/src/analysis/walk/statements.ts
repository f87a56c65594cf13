import {
  visitorKeys,
  type CatchClause,
  type ForInStatement,
  type ForOfStatement,
  type ForStatement,
  type Function as FunctionNode,
  type JSXElementName,
  type Node,
  type SwitchStatement,
  type TSModuleDeclaration,
  type VariableDeclaration,
} from "oxc-parser";
import { known, member, Unit, type Expression } from "../model.js";
import { classOf, functionOf, give } from "./functions.js";
import { exportAs, exportsOf, importsOf, load } from "./modules.js";
import { bind } from "./patterns.js";
import { useThis } from "./receiver.js";
import type { Walker } from "./walker.js";

function variables(w: Walker, node: VariableDeclaration, each?: Expression): void {
  if (node.declare) return;
  const scope = node.kind === "var" ? w.scope.hoisted : w.scope;
  for (const { id, init, start, end } of node.declarations) {
    if (id.type === "Identifier") bind(w, id, init ? w.value(init, id.name) : each, scope, end);
    else w.unordered(start, () => bind(w, id, init ? w.value(init) : each, scope));
  }
}

function component(w: Walker, name: JSXElementName): Expression | undefined {
  if (name.type === "JSXMemberExpression")
    return member(component(w, name.object), name.property.name, name.start);
  if (name.type === "JSXIdentifier" && name.name === "this") useThis(w);
  return name.type === "JSXIdentifier" ? w.name(name.name, name.start) : undefined;
}

/** A TypeScript namespace is an object of what it declares. */
function namespace(w: Walker, node: TSModuleDeclaration): void {
  if (node.declare || !node.body) return;
  const { exports } = w;
  const unit = new Unit("object", undefined);
  if (node.id.type === "Identifier") w.scope.declare(node.id.name).add(known(unit, node.start));
  Object.assign(w, { exports: unit });
  const outer = w.enter();
  children(w, node.body);
  w.scope = outer;
  Object.assign(w, { exports });
}

/** Any other syntax. An expression in it is taken to go where it cannot be followed. */
function children(w: Walker, node: Node): void {
  for (const key of visitorKeys[node.type] ?? []) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
    if (Array.isArray(child)) for (const each of child) w.statement(each);
    else w.statement(child);
  }
}

/** Statements whose head can declare names. */
function cases(w: Walker, node: SwitchStatement): void {
  w.read(node.discriminant);
  const outer = w.enter();
  for (const { test, consequent } of node.cases) {
    // Every test runs before the body of `default`, wherever that stands.
    w.unordered(node.start, () => w.read(test));
    for (const statement of consequent) w.statement(statement);
  }
  w.scope = outer;
}

function withScope(
  w: Walker,
  node: ForStatement | ForInStatement | ForOfStatement | CatchClause,
): void {
  const outer = w.enter();
  if (node.type === "CatchClause") bind(w, node.param, undefined, w.scope);
  else if (node.type === "ForStatement") {
    if (node.init?.type === "VariableDeclaration") w.statement(node.init);
    else w.read(node.init);
    w.read(node.test);
    w.read(node.update);
  } else {
    const all = w.value(node.right);
    w.site(all, "read");
    const each =
      node.type === "ForOfStatement" ? member(all, "[each]", node.right.start) : undefined;
    if (node.left.type === "VariableDeclaration") variables(w, node.left, each);
    else bind(w, node.left, each);
  }
  w.statement(node.body);
  w.scope = outer;
}

export function statementOf(w: Walker, node: Node): void {
  w.directives.meet(node);
  switch (node.type) {
    case "ExpressionStatement":
      return w.read(node.expression);
    case "VariableDeclaration":
      return variables(w, node);
    case "ReturnStatement":
      return give(w, w.value(node.argument));
    case "BlockStatement":
      return w.block(node.body);
    case "IfStatement": {
      let branch: Node | null = node;
      for (; branch?.type === "IfStatement"; branch = branch.alternate) {
        w.read(branch.test);
        w.statement(branch.consequent);
      }
      return w.statement(branch);
    }
    case "FunctionDeclaration":
    case "ClassDeclaration": {
      if (node.declare) return;
      const isClass = node.type === "ClassDeclaration";
      const value = known(
        isClass ? classOf(w, node, "default") : functionOf(w, node as FunctionNode, "default"),
        node.start,
      );
      // Outside modules, a function that is declared in a block is seen by the whole function.
      (isClass || w.isModule ? w.scope : w.scope.hoisted)
        .declare(node.id?.name ?? "default")
        .add(value);
      return;
    }
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
      return w.unordered(node.start, () => withScope(w, node));
    case "CatchClause":
      return withScope(w, node);
    case "SwitchStatement":
      return cases(w, node);
    case "WhileStatement":
    case "DoWhileStatement":
      return w.unordered(node.start, () => {
        w.read(node.test);
        w.statement(node.body);
      });
    case "LabeledStatement":
      // Svelte runs a `$:` statement again after any later assignment.
      if (node.label.name === "$") w.scope.hoisted.unorderedFrom = 0;
      return w.statement(node.body);
    case "ImportDeclaration":
      return importsOf(w, node);
    case "ExportNamedDeclaration":
    case "ExportAllDeclaration":
      return exportsOf(w, node);
    case "ExportDefaultDeclaration": {
      const { declaration } = node;
      if (!declaration.type.endsWith("Declaration") && declaration.type !== "TSDeclareFunction")
        return exportAs(w, "default", w.value(declaration, "default"));
      w.statement(declaration);
      return exportAs(
        w,
        "default",
        w.name((declaration as { id?: { name: string } }).id?.name ?? "default", node.start),
      );
    }
    case "TSExportAssignment": {
      const value = w.value(node.expression);
      if (value) w.module.add("exports", value);
      return w.site(value, "hold");
    }
    case "TSImportEqualsDeclaration": {
      const reference = node.moduleReference;
      if (node.importKind === "type") return;
      const value =
        reference.type === "TSExternalModuleReference"
          ? load(w, reference.expression.value, node.start, "require")
          : w.value(reference);
      return bind(w, node.id, value, w.scope);
    }
    case "TSQualifiedName":
      return w.site(member(w.value(node.left), node.right.name, node.start), "mention");
    case "TSModuleDeclaration":
      return namespace(w, node as TSModuleDeclaration);
    case "TSEnumDeclaration":
      if (!node.declare) w.scope.declare(node.id.name);
      for (const { initializer } of node.body.members) w.read(initializer);
      return;
    case "TSTypeAliasDeclaration":
      w.aliases.set(node.id.name, node.typeAnnotation);
      return;
    case "JSXOpeningElement":
      if (node.name.type !== "JSXIdentifier" || !/^[a-z]/.test(node.name.name))
        w.site(component(w, node.name), "mention");
      for (const attribute of node.attributes) w.statement(attribute);
      return;
    case "BreakStatement":
    case "ContinueStatement":
    case "TSInterfaceDeclaration":
    case "TSDeclareFunction":
    case "TSNamespaceExportDeclaration":
      return;
    default:
      return EXPRESSIONS.has(node.type) ? w.escape(node) : children(w, node);
  }
}

/** What `valueOf` handles. It hands all else to `statementOf`. */
const EXPRESSIONS = new Set([
  ..."Identifier Literal TemplateLiteral Super MetaProperty SpreadElement TSTypeAssertion".split(
    " ",
  ),
  ..."Member Call New Import TaggedTemplate This Function ArrowFunction Class Object Array Assignment Binary Logical Conditional Sequence Unary Update Await Yield Chain Parenthesized TSAs TSNonNull TSSatisfies TSInstantiation"
    .split(" ")
    .map((kind) => `${kind}Expression`),
]);
