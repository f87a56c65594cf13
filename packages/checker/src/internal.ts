// For Capward's own tools. Nothing here is a promise to users.
import "./quint/parser-version.js";

export { departure, traceOf } from "./graph/paths.js";
export { printable } from "./printable.js";
export { declared } from "./quint/names.js";
export { runScenarios, simulate } from "./quint/runs.js";
export { definitionsInUse } from "./quint/spec.js";
