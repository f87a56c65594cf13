// For Capward's own tools. Nothing here is a promise to users.
import "./quint/parser-version.js";

export { departure, traceOf } from "./graph/paths.js";
export { printable } from "./printable.js";
export { derivedValues } from "./quint/derived.js";
export { declared, mainModule } from "./quint/names.js";
export { runScenarios, simulate } from "./quint/runs.js";
export { definitionsInUse } from "./quint/spec.js";
export { checkWithExplorer } from "./bounded/explorer.js";
export type { BoundedQuery, BoundedResult } from "./bounded/query.js";
export { loadCompiled } from "./quint/compiled.js";
export type { Answer, Engine } from "./server/answer.js";
export { offlineQuint } from "./server/offline.js";
export { serve, type ServeOptions, type Serving } from "./server/serve.js";
export { checkWithZ3 } from "./bounded/z3.js";
export { checkAgainstSource } from "./command/verify-source.js";
export { readRequest } from "./server/request.js";
