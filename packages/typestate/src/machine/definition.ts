// Reads a declaration once, and refuses one that is wrong.
import { allows, CapError, type Cap, type Permission } from "@capward/core";
import { refuseIdleChecks, refuseMisnamed } from "./misnamed.js";
import type { StandardSchema } from "./standard-schema.js";
import type { BuildOptions, States } from "./types.js";

export type Run = (data: unknown, ...args: unknown[]) => unknown;

export interface Transition {
  readonly name: string;
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** `run` gives `{ state, data }`, and not the data alone. */
  readonly chooses: boolean;
  readonly run: Run | undefined;
  readonly requires: Permission | undefined;
  readonly target: ((data: unknown) => string) | undefined;
}

export interface Definition extends Pick<BuildOptions, "initial" | "migrate" | "onTransition"> {
  readonly name: string;
  readonly version: number;
  readonly states: ReadonlyMap<string, StandardSchema | undefined>;
  readonly transitions: readonly Transition[];
}

/** Members of every handle, and names that `await`, `JSON` or the language would call by themselves. */
const RESERVED = [
  "state",
  "data",
  "send",
  "then",
  "toJSON",
  "toString",
  "valueOf",
  "constructor",
  "__proto__",
];

export const quoted = (names: Iterable<string>): string =>
  Array.from(names, (name) => `"${name}"`).join(", ");

function wrong(message: string): CapError {
  return new CapError("ERR_CAP_ARGUMENT", message);
}

function checkObject<T>(name: string, value: T): NonNullable<T> {
  if (typeof value === "object" && value !== null) return value;
  throw CapError.argument(name, "an object", value);
}

function optionalFunction<T>(name: string, value: T): T {
  if (value === undefined || typeof value === "function") return value;
  throw CapError.argument(name, "a function", value);
}

function stateNames(states: Definition["states"], where: string, given: unknown): string[] {
  const names = Array.isArray(given) ? [...(given as string[])] : [given as string];
  if (names.length === 0) throw wrong(`${where} names no state.`);
  names.forEach((name, i) => {
    if (!states.has(name))
      throw CapError.argument(where, `one of the states ${quoted(states.keys())}`, name);
    if (names.indexOf(name) < i) throw wrong(`${where} names the state "${name}" twice.`);
  });
  return names;
}

function readTransition(states: Definition["states"], name: unknown, given: unknown): Transition {
  if (typeof name !== "string" || !name || RESERVED.includes(name)) {
    throw CapError.argument(
      "A transition's name",
      `a non-empty string other than ${quoted(RESERVED)}`,
      name,
    );
  }
  const where = `The transition "${name}"`;
  const fields = checkObject(where, given) as Transition;
  const { from, to, run, requires, target } = fields;
  refuseIdleChecks(where, fields, requires, target);
  const chooses = Array.isArray(to);
  if (chooses && !run)
    throw wrong(`The transition "${name}" lists its targets, so it needs a run that chooses one.`);
  // This throws for a misspelt permission.
  if (requires !== undefined) allows(undefined as unknown as Cap, requires);
  return {
    name,
    from: stateNames(states, `"from" of "${name}"`, from),
    to: stateNames(states, `"to" of "${name}"`, to),
    chooses,
    run: optionalFunction("run", run),
    requires,
    target: optionalFunction("target", target),
  };
}

function checkReachable({ states, transitions, initial }: Definition): void {
  const reached = new Set([initial]);
  for (const state of reached) {
    for (const { from, to } of transitions)
      if (from.includes(state)) for (const next of to) reached.add(next);
  }
  const missed = [...states.keys()].filter((state) => !reached.has(state));
  if (missed.length > 0)
    throw wrong(
      `These states are unreachable from "${initial}": ${quoted(missed)}. Add a transition, or remove them.`,
    );
}

export function define(
  declared: States,
  given: readonly (readonly [unknown, unknown])[],
  options: BuildOptions,
): Definition {
  const states = new Map(
    Object.entries(checkObject("machine's argument", declared)).map(([name, state]) => [
      name,
      checkObject(`The state "${name}"`, state).schema,
    ]),
  );
  const transitions = given.map(([name, transition]) => readTransition(states, name, transition));
  const names = new Set<string>();
  for (const { name } of transitions) {
    if (names.has(name))
      throw wrong(
        `The transition "${name}" is a duplicate. Give one transition several sources with a list in "from".`,
      );
    names.add(name);
  }

  const {
    initial,
    name = "machine",
    version = 1,
    migrate,
    onTransition,
  } = checkObject("build's argument", options);
  if (onTransition === undefined) refuseMisnamed("build's argument", options, "onTransition");
  if (!states.has(initial))
    throw CapError.argument("initial", `one of the states ${quoted(states.keys())}`, initial);
  if (typeof name !== "string" || !name)
    throw CapError.argument("name", "a non-empty string", name);
  if (!Number.isSafeInteger(version) || version < 1)
    throw CapError.argument("version", "a whole number, 1 or more", version);
  const definition = {
    name,
    version,
    initial,
    states,
    transitions,
    migrate: optionalFunction("migrate", migrate),
    onTransition: optionalFunction("onTransition", onTransition),
  };
  checkReachable(definition);
  return definition;
}
