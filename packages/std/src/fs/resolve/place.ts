import type { Access } from "@capward/core";
import type { SystemError } from "../call/errors.js";
import type { Needs } from "../call/flags.js";
import { Located, type Reach } from "./located.js";
import type { PathTrace } from "./path-trace.js";

/** Where a caller's path led. It has not been judged yet. */
export interface Place {
  readonly written: string;
  readonly real: string;
  /** The path to act through. */
  readonly via: string;
  /**
   * Set if the path could not be followed. Then `real` is where it would lead, and `via` is empty.
   * Never left out: a getter on `Object.prototype` would be handed the place, and could edit it.
   */
  readonly failure: { readonly error: SystemError; readonly loop: readonly string[] } | undefined;
  /** Left out for an entry that was found by listing its directory. */
  readonly trace?: Pick<PathTrace, "turns">;
}

/** A place that is only to be judged. */
export type Spot = Omit<Place, "via">;

/** The accesses that `needs` amounts to at a place. */
export function at(place: Spot, needs: Needs, reach: Reach = "itself"): Access[] {
  const { written, real, failure } = place;
  const facts = new Located(real, reach, Object.hasOwn(place, "trace") ? place.trace : undefined);
  // Not `map`: the misuse suite holds that a replaced one cannot swap the path that is judged.
  const access = (i: number): Access => ({
    permission: needs[i] ?? "fs",
    target: real,
    written,
    facts,
  });
  const accesses = needs.length === 1 ? [access(0)] : [access(0), access(1)];
  return failure
    ? accesses.concat(
        ...failure.loop.map((link) => at({ written, real: link, failure: undefined }, needs)),
      )
    : accesses;
}
