export { readApalacheResult } from "./apalache/record.js";
export { readCatalog } from "./catalog/catalog.js";
export { writeStandalone } from "./catalog/standalone.js";
export { findLayout } from "./layout.js";
export { readJson } from "./read-json.js";
