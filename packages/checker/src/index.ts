// First, since Quint may crash as it loads.
import "./quint/parser-version.js";

export type { Graph } from "./graph/graph.js";
export { formatTrace, type Trace } from "./itf/trace.js";
export { prove, type ProveOptions } from "./proof/prove.js";
export type { Counterexample, Proof } from "./proof/result.js";
export { loadSpec, type Spec } from "./quint/spec.js";
export { explore, type Exploration, type ExploreOptions } from "./search/explore.js";
export { SpecError } from "./spec-error.js";
