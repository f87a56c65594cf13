import type { LookupTable } from "@informalsystems/quint/dist/src/names/base.js";
import type { Lazy } from "./control.js";

/** What names stand for. Expressions come linked, so each instance has definitions of its own. */
export class Scope {
  /** The top-level values that have been asked for. */
  readonly values = new Map<bigint, Lazy>();

  constructor(readonly table: LookupTable) {}
}
