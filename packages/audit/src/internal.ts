// What the `capward` command is built from. It is not public API, and may change in any release.
export { brokenLibraries } from "./cli/broken-libraries.js";
export { dispatch } from "./cli/dispatch.js";
export { auditCommands } from "./cli/rows.js";
export { print } from "./cli/terminal.js";
