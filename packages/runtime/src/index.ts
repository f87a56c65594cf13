export { requireApproval, type Approver } from "./approval.js";
export { expiring } from "./expiring.js";
export { lend } from "./lend.js";
export { limited } from "./limited.js";
export type { LogEntry } from "./log/entry.js";
export { logged, type Logged } from "./log/logged.js";
export { smallestGrant, type NeededGrant } from "./log/smallest-grant.js";
export { revocable, type Revocable } from "./revocable.js";
