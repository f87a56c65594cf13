import type { Calls } from "../database/calls.js";
import type { Clock } from "./clock.js";

/** What the parts of one store have in common. */
export interface Context {
  readonly calls: Calls;
  readonly clock: Clock;
  readonly staleMs: number;
  /** Names this store to the database. */
  readonly process: string;
}
