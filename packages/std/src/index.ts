export { confinedFs, type ConfinedFs } from "./fs/confined.js";
export * as fs from "./fs/index.js";
export type {
  ReadHandle,
  SyncReadHandle,
  SyncWriteHandle,
  WriteHandle,
} from "./fs/open/handle-types.js";
export type { Watcher } from "./fs/open/watch.js";
export { dir, file } from "./fs/scopes.js";
