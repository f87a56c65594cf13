import type { Task } from "../call/ambient.js";

/**
 * Starts the `real` of what has no path here: a pipe, a removed file, or a file in another mount
 * namespace. Its device and inode follow. It is not absolute, so no directory contains it.
 */
export const NAMELESS = "nameless:";

/** A file or directory that has been found and not yet judged. */
export interface Held {
  /** Where it really is. */
  readonly real: string;
  /** The path to act through. */
  readonly via: string;
  /** The descriptor behind `via`, if there is one. */
  readonly fd: number | undefined;
  release(): void;
}

/** Finds what a path names, following links, or fails as the system does. It reads no content. */
export type Holder = (sync: boolean, path: string) => Task<Held>;
