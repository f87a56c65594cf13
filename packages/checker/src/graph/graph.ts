import type { ItfValue, State } from "../itf/trace.js";

/** Indexes into `states`, `states` and `labels`. The last is -1 in a graph with no label. */
export type Edge = readonly [from: number, to: number, label: number];

/** A walk from one entry of `initial` along entries of `edges`. */
export interface Path {
  readonly initial: number;
  readonly edges: readonly number[];
}

/** A complete state graph, as `--graph` writes it. States are in breadth-first order. */
export interface Graph {
  readonly format: "capward-graph";
  readonly version: 1;
  readonly source: string;
  readonly main: string;
  readonly vars: readonly string[];
  readonly label?: string;
  readonly states: readonly State[];
  readonly labels: readonly ItfValue[];
  readonly initial: readonly (readonly [state: number, label: number])[];
  readonly edges: readonly Edge[];
  /** Paths that together take every edge and every initial entry. */
  readonly cover: readonly Path[];
}
