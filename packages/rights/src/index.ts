export { defineFlags, Rights, type FlagDefinition } from "./flags/define.js";
export type { FlagSet } from "./flags/set.js";
export { guard, type Guarded } from "./guard.js";
export { bufferBackend, type BufferBackend } from "./regions/buffer.js";
export { RegionBackendError, RegionOverlapError } from "./regions/errors.js";
export { RegionSet } from "./regions/set.js";
export type { Region, RegionBackend } from "./regions/types.js";
