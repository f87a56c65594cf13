export type * from "./types.js";
export { audit } from "./audit.js";
