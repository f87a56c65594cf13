/**
 * The addresses from `start` up to, but without, `end`.
 *
 * @example
 * const { start, end, rights } = regions.map(0, 4096, Rights.READ);
 */
export interface Region<Flags> {
  readonly start: number;
  readonly end: number;
  readonly rights: Flags;
}

/**
 * Applies a region set's changes to the real thing, one region or part of one at a time.
 * Each call is synchronous, and either takes full effect or throws having changed nothing.
 *
 * @example
 * const backend: RegionBackend<Rights> = { map: log, unmap: log, protect: log };
 */
export interface RegionBackend<Flags> {
  map(region: Region<Flags>): void;
  unmap(region: Region<Flags>): void;
  /** `region` has the new rights. */
  protect(region: Region<Flags>): void;
}
