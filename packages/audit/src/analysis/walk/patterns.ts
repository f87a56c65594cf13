import type { Node } from "oxc-parser";
import { addFrom } from "../flow/order.js";
import { either, member, type Expression, type Member, type Scope } from "../model.js";
import { NONE } from "../summary.js";
import type { Walker } from "./walker.js";

export function keyOf(
  w: Walker,
  key: Node,
  computed: boolean,
  isDefinition = false,
): Member["key"] {
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  if (key.type === "Identifier" && !computed) {
    if (key.name === "accessUnchecked" && !isDefinition) {
      w.remarks.push({
        subject: { kind: "unchecked-access" },
        permission: "capward",
        risk: "medium",
        start: key.start,
        unit: w.unit,
      });
    }
    return key.name;
  }
  if (key.type === "Literal" && typeof key.value !== "object") return String(key.value);
  const value = w.value(key);
  w.site(value, "read");
  return value;
}

/** Gives `value` to a pattern: declaring its names in `scope`, or assigning to them if there is none. A plain name has it from offset `end`. */
export function bind(
  w: Walker,
  pattern: Node | null | undefined,
  value: Expression | undefined,
  scope?: Scope,
  end = 0,
): void {
  switch (pattern?.type) {
    case "Identifier": {
      w.site(value, "read");
      const from = Math.min(end || pattern.start, w.scope.hoisted.unorderedFrom);
      const binding = scope?.declare(pattern.name);
      if (!binding)
        w.assignments.push({
          target: w.name(pattern.name, pattern.start),
          value,
          unit: w.unit,
          from,
        });
      // A second `var` of one name is an assignment.
      else if (binding.isParameter || binding.sources !== NONE) addFrom(binding, value, from);
      else binding.add(value);
      return;
    }
    case "ObjectPattern":
      for (const property of pattern.properties) {
        if (property.type === "RestElement") bind(w, property.argument, value, scope);
        else
          bind(
            w,
            property.value,
            member(value, keyOf(w, property.key, property.computed), property.start),
            scope,
          );
      }
      return;
    case "ArrayPattern":
      for (const [i, element] of pattern.elements.entries())
        if (element) bind(w, element, member(value, String(i), element.start), scope);
      return;
    case "AssignmentPattern":
      return bind(w, pattern.left, either(value, w.value(pattern.right)), scope);
    case "RestElement":
      return bind(w, pattern.argument, value, scope);
    case "TSParameterProperty":
      return bind(w, pattern.parameter, value, scope);
    case "TSAsExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSTypeAssertion":
      return bind(w, pattern.expression, value, scope);
    case "MemberExpression": {
      const object = w.value(pattern.object);
      const key = keyOf(w, pattern.property, pattern.computed);
      w.site(member(object, key, pattern.start), "write");
      if (value && value.is !== "text")
        w.stores.push({ object, key, value, unit: w.unit, placed: NONE });
      return;
    }
    default:
      w.site(value, "mention");
  }
}
