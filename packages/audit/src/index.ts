export type * from "./published.js";
export { audit } from "./audit.js";
