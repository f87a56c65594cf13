// The parts of @effect/schema that the config needs. Unbundled they take longer to import than a
// small project takes to audit, so the build takes them in.
export { formatErrorSync } from "@effect/schema/ArrayFormatter";
export { make as toJsonSchema } from "@effect/schema/JSONSchema";
export {
  Array,
  Boolean,
  decodeUnknownEither,
  Literal,
  optionalWith,
  pattern,
  propertySignature,
  Record,
  String,
  Struct,
  Union,
} from "@effect/schema/Schema";
export type { Schema } from "@effect/schema/Schema";
