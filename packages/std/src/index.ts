export * as fs from "./fs/index.js";
export { dir } from "./fs/scopes.js";
