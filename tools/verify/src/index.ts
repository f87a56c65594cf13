export { readApalacheResult } from "./apalache/record.js";
export { readCatalog, type SpecEntry } from "./catalog/catalog.js";
export { writeStandalone } from "./catalog/standalone.js";
export type { Instance } from "./catalog/tags.js";
export { findLayout, type Layout } from "./layout.js";
export { readJson } from "./read-json.js";
export type { InstanceResult, ReplayResult, SpecResult } from "./results.js";
