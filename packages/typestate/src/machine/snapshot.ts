import { CapError } from "@capward/core";
import { copyData } from "./copy-data.js";
import { quoted, type Definition } from "./definition.js";
import { isSchema, type Issue } from "./standard-schema.js";
import type { Snapshot } from "./types.js";

const FORMAT = "capward-machine";

export function snapshotOf({ name, version }: Definition, state: string, data: unknown): Snapshot {
  return {
    format: FORMAT,
    formatVersion: 1,
    machine: name,
    version,
    state,
    ...(data !== undefined && { data: copyData(data) }),
  };
}

function invalid(why: string, cause?: unknown): CapError {
  return new CapError("ERR_CAP_ARGUMENT", `Cannot restore the snapshot: ${why}.`, { cause });
}

function placeOf({ path = [] }: Issue): string {
  return ["data", ...path.map((part) => String(typeof part === "object" ? part.key : part))].join(
    ".",
  );
}

function upToDate(definition: Definition, given: unknown): { state: string; data?: unknown } {
  const { format, formatVersion, machine, version, state, data } = Object(given) as Snapshot;
  if (format !== FORMAT)
    throw CapError.argument(
      "A snapshot",
      "an object that snapshot() made, parsed if it was stored as JSON",
      given,
    );
  if (formatVersion !== 1) throw invalid("it was written by a newer Capward");
  if (machine !== definition.name)
    throw CapError.argument("The snapshot's machine", `"${definition.name}"`, machine);
  if (version === definition.version) return { state, data: copyData(data) };
  if (!Number.isInteger(version) || version > definition.version) {
    throw CapError.argument("The snapshot's version", `${definition.version} or earlier`, version);
  }
  const { migrate } = definition;
  if (!migrate)
    throw invalid(
      `it has version ${version}, and the machine has version ${definition.version} and no migrate option`,
    );
  // Copied both ways: `migrate` may change what it gets, and may return the same defaults each time.
  const old = { format, formatVersion, machine, version, state, data: copyData(data) };
  const migrated = Object(migrate(old)) as Snapshot;
  return { state: migrated.state, data: copyData(migrated.data) };
}

/** The state and data of a snapshot, once its schema has accepted them. */
export async function readSnapshot(
  definition: Definition,
  given: unknown,
  schemas: object = {},
): Promise<{ state: string; data: unknown }> {
  const { state, data } = upToDate(definition, given);
  const { states } = definition;
  if (!states.has(state))
    throw CapError.argument("The snapshot's state", `one of ${quoted(states.keys())}`, state);
  const schema: unknown =
    states.get(state) ?? (Object.hasOwn(schemas, state) ? Reflect.get(schemas, state) : undefined);
  if (!isSchema(schema)) {
    if (data === undefined && schema === undefined) return { state, data };
    throw invalid(
      `the state "${state}" has no schema to validate its data. Pass one to state() or to restore()`,
    );
  }
  const verdict = await schema["~standard"].validate(data);
  if (!verdict.issues) return { state, data: verdict.value };
  const problems = verdict.issues.slice(0, 5).map((issue) => `${placeOf(issue)}: ${issue.message}`);
  throw invalid(`in the state "${state}", ${problems.join("; ")}`, verdict.issues);
}
