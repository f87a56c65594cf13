import type { Node } from "oxc-parser";
import type { Walker } from "./walk/walker.js";

/** Whether a type that something is cast to mentions Capward's `Cap`. */
export function namesCap(w: Walker, type: Node | null | undefined, depth = 0): boolean {
  const some = (types: readonly Node[] = []): boolean =>
    depth < 8 && types.some((each) => namesCap(w, each, depth + 1));
  switch (type?.type) {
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
