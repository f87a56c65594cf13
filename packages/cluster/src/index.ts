export type { Database } from "./database/types.js";
export type { Redemption } from "./held/redemption.js";
export { openStore } from "./open.js";
export type { Store, TokenInfo } from "./store.js";
