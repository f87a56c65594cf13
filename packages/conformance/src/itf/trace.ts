import { Schema } from "@effect/schema";
import { decoder, encoder, FormatError } from "./format-error.js";
import { readJson } from "./read-json.js";
import type { Fields } from "./value.js";
import { ValueSchema } from "./value-schema.js";

type Meta = Readonly<Record<string, unknown>>;

/** One state of a trace: its variables, and its `#meta` object. */
export interface State {
  readonly meta?: Meta;
  readonly values: Fields;
}

/** A decoded ITF trace. */
export interface Trace {
  /** Where it was read from, for messages. Not part of the format. */
  readonly file?: string;
  readonly meta?: Meta;
  readonly params?: readonly string[];
  readonly vars: readonly string[];
  readonly states: readonly State[];
  /** In a lasso, the index of the state at which the loop starts. */
  readonly loop?: number;
}

const JsonObject = Schema.Record({ key: Schema.String, value: Schema.Unknown }).annotations({
  identifier: "an object",
});
const Names = Schema.Array(Schema.String);
const Envelope = Schema.Struct({
  meta: Schema.optionalWith(JsonObject, { exact: true }).pipe(Schema.fromKey("#meta")),
  params: Schema.optionalWith(Names, { exact: true }),
  vars: Names,
  states: Schema.Array(JsonObject),
  // Rust's `itf` crate writes null where there is no loop.
  loop: Schema.optionalWith(Schema.Int, { exact: true, nullable: true }),
});
const Variables = Schema.Record({ key: Schema.String, value: ValueSchema });

const decodeObject = decoder(JsonObject);
const decodeEnvelope = decoder(Envelope);
const encodeEnvelope = encoder(Envelope);
const decodeVariables = decoder(Variables);
const encodeVariables = encoder(Variables);

/**
 * Decodes parsed ITF JSON. Throws a `FormatError` that names `file` and the place.
 * @example decodeTrace({ vars: ["n"], states: [{ n: 1 }] }).states[0].values.n // 1n
 */
export function decodeTrace(json: unknown, file?: string): Trace {
  const name = file ?? "trace";
  const envelope = decodeEnvelope(decodeObject(json, name), name);
  const { vars, params = [], loop } = envelope;
  const states = envelope.states.map(({ "#meta": meta, ...variables }, index): State => {
    const at = ["states", index];
    const required = index === 0 ? [...vars, ...params] : vars;
    const missing = required.find((variable) => !Object.hasOwn(variables, variable));
    if (missing !== undefined) throw new FormatError(name, [...at, missing], "is missing");
    const values = decodeVariables(variables, name, at);
    if (meta === undefined) return { values };
    return { meta: decodeObject(meta, name, [...at, "#meta"]), values };
  });
  if (loop !== undefined && states[loop] === undefined) {
    throw new FormatError(name, ["loop"], `Expected the index of a state, actual ${loop}`);
  }
  return { ...envelope, states, ...(file === undefined ? {} : { file }) };
}

/**
 * The inverse of `decodeTrace`. Integers are always written as `#bigint`.
 * @example writeFileSync("run.itf.json", JSON.stringify(encodeTrace(trace)));
 */
export function encodeTrace(trace: Trace): Record<string, unknown> {
  const name = trace.file ?? "trace";
  const states = trace.states.map(({ meta, values }, index) => ({
    ...(meta === undefined ? {} : { "#meta": meta }),
    ...encodeVariables(values, name, ["states", index]),
  }));
  return encodeEnvelope({ ...trace, states }, name);
}

/**
 * Reads an ITF file, in UTF-8 or UTF-16.
 * @example const trace = readTrace("traces/door/run-1.itf.json");
 */
export function readTrace(file: string): Trace {
  return decodeTrace(readJson(file), file);
}
