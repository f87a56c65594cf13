import { toJsonSchema } from "./effect.js";
import { isRecord, type Path } from "./document.js";
import { ConfigSchema } from "./schema.js";

/** The content of capward.schema.json. */
export const jsonSchema: object = toJsonSchema(ConfigSchema);

/** The keys or values that the schema accepts at `path`, and the type that it wants there. */
export function expectedAt(path: Path): { words: string[]; type: unknown } {
  let node: unknown = jsonSchema;
  for (const step of path) {
    const any = get(get(node, "patternProperties"), "") ?? get(node, "additionalProperties");
    node =
      typeof step === "number" ? get(node, "items") : (get(get(node, "properties"), step) ?? any);
  }
  const properties = get(node, "properties");
  const words = isRecord(properties) ? Object.keys(properties) : get(node, "enum");
  return { words: Array.isArray(words) ? words.map(String) : [], type: get(node, "type") };
}

function get(node: unknown, key: string): unknown {
  return isRecord(node) ? node[key] : undefined;
}
