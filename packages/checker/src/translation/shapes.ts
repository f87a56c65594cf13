import type { QuintType, Row } from "@informalsystems/quint/dist/src/ir/quintTypes.js";
import type { LookupTable } from "@informalsystems/quint/dist/src/names/base.js";
import { at } from "../at.js";
import type { Shape } from "../symbolic/unknowns.js";
import { Untranslatable } from "../symbolic/value.js";

/** The type of a constant or variable. An uninterpreted type counts as `str`: both have only equality. */
export function shapeOf(
  type: QuintType,
  table: LookupTable,
  params: ReadonlyMap<string, Shape> = new Map(),
): Shape {
  const inner = (part: QuintType): Shape => shapeOf(part, table, params);
  const parts = (row: Row): [string, Shape][] => {
    if (row.kind === "var") throw new Untranslatable("an open record type");
    if (row.kind === "empty") return [];
    return [
      ...row.fields.map(({ fieldName, fieldType }): [string, Shape] => [
        fieldName,
        inner(fieldType),
      ]),
      ...parts(row.other),
    ];
  };
  switch (type.kind) {
    case "bool":
    case "int":
    case "str":
      return { kind: type.kind };
    case "set":
      return { kind: "set", element: inner(type.elem) };
    case "fun":
      return { kind: "map", key: inner(type.arg), value: inner(type.res) };
    case "rec":
      return { kind: "record", parts: parts(type.fields) };
    case "sum":
      return { kind: "sum", parts: parts(type.fields) };
    case "tup":
      return {
        kind: "tuple",
        parts: parts(type.fields).map(([, shape], index) => [String(index + 1), shape]),
      };
    case "const":
    case "app": {
      const { id, name } = type.kind === "app" ? type.ctor : type;
      const alias = id === undefined ? undefined : table.get(id);
      if (alias?.kind !== "typedef") throw new Untranslatable(`the type ${name}`);
      if (alias.type === undefined) return { kind: "str" };
      const args = type.kind === "app" ? type.args.map(inner) : [];
      return shapeOf(
        alias.type,
        table,
        new Map(alias.params?.map((param, index) => [param, at(args, index)])),
      );
    }
    default: {
      const shape = type.kind === "var" ? params.get(type.name) : undefined;
      if (shape) return shape;
      throw new Untranslatable(
        { list: "a list", oper: "an unknown operator", var: "a type variable" }[type.kind],
      );
    }
  }
}
