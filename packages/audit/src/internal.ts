// What the `capward` command is built from. It is not public API, and may change in any release.
export { dispatch } from "./cli/dispatch.js";
export { auditCommands } from "./cli/rows.js";
