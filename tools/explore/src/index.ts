export type { Edge, Graph, Path } from "./graph/graph.js";
export { departure, traceOf } from "./graph/paths.js";
export { formatTrace, type ItfValue, type State, type Trace } from "./itf/trace.js";
export { declared } from "./quint/names.js";
export { runScenarios, simulate, type Sampling, type Scenario } from "./quint/runs.js";
export { loadSpec, type Spec } from "./quint/spec.js";
export { explore, type Exploration, type ExploreOptions } from "./search/explore.js";
export { SpecError } from "./spec-error.js";
