import { CapError } from "@capward/core";
import { define, type Definition } from "./definition.js";
import { Engine } from "./engine.js";
import type { HandleBase } from "./handle.js";
import { readSnapshot, snapshotOf } from "./snapshot.js";
import { isSchema, type StandardSchema } from "./standard-schema.js";
import { toMermaid } from "./to-mermaid.js";
import { toQuint } from "./to-quint.js";
import type { BuildOptions, MachineBuilder, MachineState, States } from "./types.js";

/**
 * Declares a state. Give its data a type, or a Standard Schema, which `restore` then uses.
 *
 * @example
 * machine({ locked: state(), open: state<{ by: string }>(), alarmed: state(z.string()) });
 */
export function state<Data = undefined>(): MachineState<NoInfer<Data>, false>;
export function state<Data>(schema: StandardSchema<Data>): MachineState<Data, true>;
export function state(schema?: unknown): MachineState {
  if (schema === undefined || isSchema(schema)) return { schema };
  throw CapError.argument("state's argument", "a Standard Schema", schema);
}

function ownerOf(definition: Definition): object {
  const engine = new Engine(definition);
  return Object.freeze({
    create: (data: unknown) => engine.make(definition.initial, data),
    isLive: (handle: unknown) => engine.isLive(handle),
    snapshot: (handle: HandleBase) =>
      snapshotOf(definition, engine.live(handle).state, handle.data),
    async restore(snapshot: unknown, schemas?: object) {
      const restored = await readSnapshot(definition, snapshot, schemas);
      return engine.make(restored.state, restored.data);
    },
    toMermaid: () => toMermaid(definition),
    toQuint: (options?: { attempts?: boolean }) => toQuint(definition, options?.attempts === true),
  });
}

function builder(states: States, transitions: readonly (readonly [unknown, unknown])[]): object {
  return {
    transition: (name: unknown, transition: unknown) =>
      builder(states, [...transitions, [name, transition]]),
    build: (options: BuildOptions) => ownerOf(define(states, transitions, options)),
  };
}

/**
 * Declares a state machine whose handles have only their state's transitions, each usable once.
 *
 * @example
 * const Door = machine({ locked: state(), open: state<{ by: string }>() })
 *   .transition("unlock", { from: "locked", to: "open", run: (_, by: string) => ({ by }) })
 *   .transition("lock", { from: "open", to: "locked" })
 *   .build({ initial: "locked" });
 */
export function machine<S extends States>(states: S): MachineBuilder<S> {
  return builder(states, []) as MachineBuilder<S>;
}
