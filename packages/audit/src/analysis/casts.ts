import type { Node } from "oxc-parser";
import type { Walker } from "./walk/walker.js";

/** Whether a type that something is cast to mentions Capward's `Cap`. `known` keeps the answers, by depth. */
export function namesCap(w: Walker, type: Node, known: Map<Node, boolean>[], depth = 0): boolean {
  // Aliases that name each other many times would be searched once for each path.
  const atDepth = (known[depth] ??= new Map());
  const found = atDepth.get(type) ?? search(w, type, known, depth);
  atDepth.set(type, found);
  return found;
}

function search(w: Walker, type: Node, known: Map<Node, boolean>[], depth: number): boolean {
  const some = (types: readonly Node[] = []): boolean =>
    depth < 8 && types.some((each) => namesCap(w, each, known, depth + 1));
  switch (type.type) {
    case "TSTypeReference": {
      const { typeName: name } = type;
      if (name.type === "TSQualifiedName")
        return (
          name.right.name === "Cap" &&
          name.left.type === "Identifier" &&
          w.capNames.has(name.left.name)
        );
      const alias = name.type === "Identifier" ? w.aliases.get(name.name) : undefined;
      return (
        (name.type === "Identifier" && w.capNames.has(name.name)) ||
        some(alias ? [alias] : type.typeArguments?.params)
      );
    }
    case "TSUnionType":
    case "TSIntersectionType":
      return some(type.types);
    case "TSArrayType":
      return some([type.elementType]);
    case "TSTypeLiteral":
      return some(
        type.members.flatMap((each) =>
          each.type === "TSPropertySignature" && each.typeAnnotation
            ? [each.typeAnnotation.typeAnnotation]
            : [],
        ),
      );
    default:
      return false;
  }
}
