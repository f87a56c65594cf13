import type { Region } from "./types.js";

/**
 * `map` met an existing region, and changed nothing.
 *
 * @example
 * if (error instanceof RegionOverlapError) console.log(error.region.start);
 */
export class RegionOverlapError extends Error {
  override readonly name = "RegionOverlapError";
  readonly code = "ERR_REGION_OVERLAP";
  /** The lowest region in the way. */
  readonly region: Region<unknown>;

  constructor(region: Region<unknown>) {
    super(
      `[${region.start}, ${region.end}) is already mapped. Unmap it, or pass { replace: true }.`,
    );
    this.region = region;
  }
}

/**
 * The back end threw `cause`. The set shows the steps that succeeded before it.
 *
 * @example
 * if (error instanceof RegionBackendError) console.log(error.operation, error.cause);
 */
export class RegionBackendError extends Error {
  override readonly name = "RegionBackendError";
  readonly code = "ERR_REGION_BACKEND";
  readonly operation: "map" | "unmap" | "protect";
  /** The part that the back end failed on. */
  readonly region: Region<unknown>;

  constructor(operation: "map" | "unmap" | "protect", region: Region<unknown>, cause: unknown) {
    super(`The back end failed to ${operation} [${region.start}, ${region.end}).`, { cause });
    this.operation = operation;
    this.region = region;
  }
}
