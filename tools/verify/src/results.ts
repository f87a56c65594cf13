import type { SpecEntry } from "./catalog/catalog.js";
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
}

/** `build/replay/<spec>.json`, written by whoever replays a spec against the code. */
export interface ReplayResult {
  readonly instances: Readonly<
    Record<string, { readonly replayed: number; readonly transitions?: number }>
  >;
  readonly traces?: number;
  /** Why this system could not replay it. */
  readonly notRun?: string;
}

/** The text of each file of `traces/<spec>/`, by name. */
export type TraceFiles = Record<string, string>;

/** The `@holds` instance `module`, or with none, all the other checks of the spec. */
export interface Job {
  readonly entry: SpecEntry;
  readonly module: string | undefined;
  /** No other job of the spec is to be run. */
  readonly isAlone: boolean;
}

export interface Findings {
  readonly instances: readonly InstanceResult[];
  readonly scenarios: readonly string[];
  readonly traces: TraceFiles;
  /** The observations that are declared, and those of them that this job reached. */
  readonly observations: readonly string[];
  readonly reached: readonly string[];
}

/** A job passes with what it found, or fails with reasons. */
export type Outcome = Findings | { readonly problems: readonly string[] };
