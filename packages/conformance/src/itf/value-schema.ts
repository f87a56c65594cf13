import { type AST, ParseResult, Schema } from "@effect/schema";
import type { Effect } from "effect";
import { isMap, isSet } from "./collections.js";
import { isRecord, Tuple, Unserializable, type Value } from "./value.js";

type Parsed<A> = Effect.Effect<A, ParseResult.ParseIssue>;

/**
 * The form is chosen by looking at the input. A union would try every form in turn, which is slow
 * on large graphs and reports one mistake once for each form.
 */
export const ValueSchema: Schema.Schema<Value, unknown> = Schema.declare(
  [],
  {
    decode: () => (input, _options, ast) => decode(input, ast),
    encode: () => (input, _options, ast) => encode(input, ast),
  },
  { identifier: "an ITF expression" },
);

const strict = { onExcessProperty: "error" } as const;
const Decoded = Schema.declare((input): input is Value => input !== undefined);
const Items = Schema.Array(ValueSchema);
const Digits = Schema.String.pipe(
  Schema.pattern(/^-?\d+$/, { message: () => "Expected decimal digits in a string" }),
);

function codec<A, I>(schema: Schema.Schema<A, I>) {
  const decodeWith = ParseResult.decodeUnknown(schema);
  const encodeWith = ParseResult.encodeUnknown(schema);
  return {
    decode: (input: unknown) => decodeWith(input, strict),
    encode: (input: unknown) => encodeWith(input, strict),
  };
}

function form<A, I, V extends Value>(
  json: Schema.Schema<A, I>,
  read: (json: A) => V,
  write: (value: V) => A,
) {
  // `encode` below hands each form only values of its own kind.
  return codec(Schema.transform(json, Decoded, { decode: read, encode: (v) => write(v as V) }));
}

const list = codec(Items);
const record = codec(Schema.Record({ key: Schema.String, value: ValueSchema }));
const integer = form(
  Schema.Struct({ "#bigint": Digits }),
  (json) => BigInt(json["#bigint"]),
  (value) => ({ "#bigint": String(value) }),
);
const tuple = form(
  Schema.Struct({ "#tup": Items }),
  (json) => new Tuple(json["#tup"]),
  (value) => ({ "#tup": value.items }),
);
const set = form(
  Schema.Struct({ "#set": Items }),
  (json) => new Set(json["#set"]),
  (value) => ({ "#set": [...value] }),
);
const map = form(
  Schema.Struct({ "#map": Schema.Array(Schema.Tuple(ValueSchema, ValueSchema)) }),
  (json) => new Map(json["#map"]),
  (value) => ({ "#map": [...value] }),
);
const unserializable = form(
  Schema.Struct({ "#unserializable": Schema.String }),
  (json) => new Unserializable(json["#unserializable"]),
  (value) => ({ "#unserializable": value.text }),
);

const marked = new Map<string, (input: unknown) => Parsed<Value>>([
  ["#bigint", integer.decode],
  ["#tup", tuple.decode],
  ["#set", set.decode],
  ["#map", map.decode],
  ["#unserializable", unserializable.decode],
]);

// Schema.Record copies by assignment, which would drop a field named __proto__ without a word.
const isReserved = (name: string): boolean => name.startsWith("#") || name === "__proto__";

function refuse(ast: AST.AST, input: unknown, message?: string) {
  return ParseResult.fail(new ParseResult.Type(ast, input, message));
}

function decode(input: unknown, ast: AST.AST): Parsed<Value> {
  if (typeof input === "string" || typeof input === "boolean") return ParseResult.succeed(input);
  if (typeof input === "number") {
    return Number.isSafeInteger(input)
      ? ParseResult.succeed(BigInt(input))
      : refuse(ast, input, `Expected a safe integer or { "#bigint": "..." }, actual ${input}`);
  }
  if (Array.isArray(input)) return list.decode(input);
  if (!isRecord(input)) return refuse(ast, input);
  const mark = Object.keys(input).find(isReserved);
  if (mark === undefined) return record.decode(input);
  const parse = marked.get(mark);
  if (parse) return parse(input);
  const known = [...marked.keys()].join(", ");
  return refuse(ast, input, `Expected a field name or one of ${known}, actual "${mark}"`);
}

function encode(input: unknown, ast: AST.AST): Parsed<unknown> {
  if (typeof input === "string" || typeof input === "boolean") return ParseResult.succeed(input);
  if (typeof input === "bigint") return integer.encode(input);
  if (Array.isArray(input)) return list.encode(input);
  if (input instanceof Tuple) return tuple.encode(input);
  if (isSet(input)) return set.encode(input);
  if (isMap(input)) return map.encode(input);
  if (input instanceof Unserializable) return unserializable.encode(input);
  if (isRecord(input) && !Object.keys(input).some(isReserved)) return record.encode(input);
  return refuse(ast, input);
}
