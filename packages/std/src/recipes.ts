// What a worker imports to remake a scope.
export { variableScope } from "./env/scopes.js";
export { pathScope } from "./fs/path-scope.js";
export { workerScope } from "./fs/worker-files.js";
export { proxyScope } from "./net/proxy/scope.js";
export { hostScope, publicHosts } from "./net/scopes.js";
export { socketScope } from "./net/unix.js";
export { programScope } from "./subprocess/scopes.js";
export {
  deniedHosts,
  deniedPrograms,
  deniedWorkers,
  textTargets,
  variablePatterns,
} from "./grant/scopes.js";
