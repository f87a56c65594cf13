import type {
  ExportAllDeclaration,
  ExportNamedDeclaration,
  ImportDeclaration,
  ModuleExportName,
  Node,
} from "oxc-parser";
import { known, member, type Expression } from "../model.js";
import type { Walker } from "./walker.js";

const textOf = (name: ModuleExportName): string =>
  name.type === "Identifier" ? name.name : name.value;

export function load(
  w: Walker,
  specifier: string,
  start: number,
  from: "import" | "require" = "import",
): Expression {
  const module = known(w.moduleNamed(specifier, from), start);
  w.site(module, "load");
  return module;
}

export function exportAs(w: Walker, name: string, value: Expression | undefined): void {
  if (value) w.exports.add(name, value);
  w.site(value, "hold");
}

export function importsOf(w: Walker, node: ImportDeclaration): void {
  const isCapward = w.moduleNamed(node.source.value, "import").root === "capward";
  const values = node.specifiers.filter((specifier) => {
    const isNamed = specifier.type === "ImportSpecifier";
    if (isCapward && (!isNamed || textOf(specifier.imported) === "Cap"))
      w.capNames.add(specifier.local.name);
    return node.importKind !== "type" && !(isNamed && specifier.importKind === "type");
  });
  if (node.importKind === "type" || (values.length === 0 && node.specifiers.length > 0)) return;
  const module = load(w, node.source.value, node.start);
  for (const specifier of values) {
    const key = specifier.type === "ImportSpecifier" ? textOf(specifier.imported) : "default";
    const value =
      specifier.type === "ImportNamespaceSpecifier" ? module : member(module, key, specifier.start);
    w.scope.declare(specifier.local.name).add(value);
  }
}

export function declaredNames(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case "Identifier":
      return [node.name];
    case "VariableDeclaration":
      return node.declarations.flatMap((declarator) => declaredNames(declarator.id));
    case "ObjectPattern":
      return node.properties.flatMap((property) =>
        declaredNames(property.type === "Property" ? property.value : property),
      );
    case "ArrayPattern":
      return node.elements.flatMap(declaredNames);
    case "AssignmentPattern":
      return declaredNames(node.left);
    case "RestElement":
      return declaredNames(node.argument);
    case "FunctionDeclaration":
    case "ClassDeclaration":
    case "TSModuleDeclaration":
    case "TSImportEqualsDeclaration":
      return declaredNames(node.id);
    default:
      return [];
  }
}

export function exportsOf(w: Walker, node: ExportNamedDeclaration | ExportAllDeclaration): void {
  const declaration = "declaration" in node ? node.declaration : null;
  w.statement(declaration);
  if (node.exportKind === "type") return;
  for (const name of declaredNames(declaration)) exportAs(w, name, w.liveName(name, node.start));
  const specifiers =
    "specifiers" in node
      ? node.specifiers.filter((specifier) => specifier.exportKind !== "type")
      : [];
  if ("specifiers" in node && specifiers.length === 0 && node.specifiers.length > 0) return;

  const source = node.source ? load(w, node.source.value, node.start) : undefined;
  for (const { local, exported, start } of specifiers) {
    exportAs(
      w,
      textOf(exported),
      source ? member(source, textOf(local), start) : w.liveName(textOf(local), start),
    );
  }
  if (node.type !== "ExportAllDeclaration" || !source) return;
  if (node.exported) return exportAs(w, textOf(node.exported), source);
  w.exports.inherit(source);
  w.site(source, "hold");
}
