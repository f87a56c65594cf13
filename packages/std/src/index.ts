export { confinedFs, type ConfinedFs } from "./fs/confined.js";
export * as fs from "./fs/index.js";
export type {
  ReadHandle,
  SyncReadHandle,
  SyncWriteHandle,
  WriteHandle,
} from "./fs/open/handle-types.js";
export type { Watcher } from "./fs/open/watch.js";
export { dir, file, subdir } from "./fs/scopes.js";
export { confinedAgent } from "./net/agent/agent.js";
export { workerFiles } from "./fs/worker-files.js";
export { confinedFetch } from "./net/fetch/fetch.js";
export * as net from "./net/index.js";
export { proxied } from "./net/proxy/proxied.js";
export { hosts, publicHosts } from "./net/scopes.js";
export { unixSockets } from "./net/unix.js";
export * as env from "./env/index.js";
export { envVars } from "./env/scopes.js";
export * as subprocess from "./subprocess/index.js";
export { programs } from "./subprocess/scopes.js";
export { applyGrant } from "./grant/apply.js";
export type { Grant } from "./grant/document.js";
