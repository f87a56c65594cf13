// TypeScript's compiler drops an import whose names are used as types alone.
import type { Node } from "oxc-parser";

type Body = readonly Node[];

const TYPE_KEYS =
  /^(typeAnnotation|returnType|typeParameters|typeArguments|superTypeArguments|implements)$/;
const TYPE_NODES =
  /^(ImportDeclaration|TSInterfaceDeclaration|TSTypeAliasDeclaration|TSDeclareFunction)$/;
/** Compiled JSX calls these without the source naming them. */
const JSX_FACTORY = /^(React|h|jsx|createElement|Fragment)$/;

/** Takes out each name that stands outside a type. Scopes are ignored, so it errs towards keeping. */
function strikeValues(body: Body, names: Set<string>): void {
  const stack: unknown[] = [body];
  while (names.size > 0 && stack.length > 0) {
    const node = stack.pop() as Node & { exportKind?: string };
    if (TYPE_NODES.test(node.type) || node.exportKind === "type") continue;
    if (node.type === "Identifier" || node.type === "JSXIdentifier") names.delete(node.name);
    if (node.type === "JSXElement" || node.type === "JSXFragment")
      for (const name of names) if (JSX_FACTORY.test(name)) names.delete(name);
    for (const [key, child] of Object.entries(node))
      if (typeof child === "object" && child !== null && !TYPE_KEYS.test(key)) stack.push(child);
  }
}

/** `import { type A }` and `export { type A } from`, which some settings leave as a bare import. */
function hasOnlyTypes(node: Node): boolean {
  if (node.type === "ImportDeclaration" && node.importKind !== "type")
    return (
      node.specifiers.length > 0 &&
      node.specifiers.every((each) => "importKind" in each && each.importKind === "type")
    );
  if (node.type !== "ExportNamedDeclaration" || !node.source || node.exportKind === "type")
    return false;
  return node.specifiers.length > 0 && node.specifiers.every((each) => each.exportKind === "type");
}

/** The statements as they run, and whether a compiler that keeps imports would load more. */
export function erase(body: Body, keepsImports: boolean): { body: Body; hasErased: boolean } {
  if (keepsImports) {
    const kept = body.flatMap((node) =>
      hasOnlyTypes(node) ? [node, { ...node, specifiers: [] } as Node] : [node],
    );
    return { body: kept, hasErased: false };
  }
  const unused = new Set<string>();
  for (const node of body)
    if (node.type === "ImportDeclaration" && node.importKind !== "type")
      for (const { local } of node.specifiers) unused.add(local.name);
  strikeValues(body, unused);

  let hasErased = body.some(hasOnlyTypes);
  const left = body.map((node) => {
    if (node.type !== "ImportDeclaration" || node.importKind === "type") return node;
    const { specifiers } = node;
    if (specifiers.length === 0 || specifiers.some(({ local }) => !unused.has(local.name)))
      return node;
    hasErased = true;
    return { ...node, importKind: "type" as const };
  });
  return { body: left, hasErased };
}
