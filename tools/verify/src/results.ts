import type { Instance } from "./catalog/tags.js";

/** What checking found for one instance. A `@simulates` instance has no counts. */
export interface InstanceResult extends Instance {
  readonly states?: number;
  readonly transitions?: number;
  readonly counterexample?: { readonly invariant: string; readonly steps: number };
}

/** `build/specs/<spec>/result.json`, which exists only for a spec that passed. */
export interface SpecResult {
  readonly format: "capward-spec-result";
  readonly version: 1;
  readonly spec: string;
  readonly instances: readonly InstanceResult[];
  /** The names of the tests that ran. */
  readonly scenarios: readonly string[];
  /** The observations, all of which were reached. */
  readonly observations: readonly string[];
  /** The characters that `quint verify` would send, for each instance that was measured. */
  readonly compiledSizes?: Readonly<Record<string, number>>;
}

/** `build/replay/<spec>.json`, written by whoever replays a spec against the code. */
export interface ReplayResult {
  readonly instances: Readonly<Record<string, { readonly replayed: number }>>;
  readonly traces?: number;
  /** Why this system could not replay it. */
  readonly notRun?: string;
}

/** The text of each file of `traces/<spec>/`, by name. */
export type TraceFiles = Record<string, string>;

/** A spec passes with its traces, or fails with reasons. */
export type Outcome = { readonly traces: TraceFiles } | { readonly problems: readonly string[] };
