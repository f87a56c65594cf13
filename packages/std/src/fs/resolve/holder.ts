import type { Task } from "../call/ambient.js";

/** A file or directory that has been found and not yet judged. */
export interface Held {
  /** Where it really is. */
  readonly real: string;
  /** The path to act through. */
  readonly via: string;
  release(): void;
}

/** Finds what a path names, following links, or fails as the system does. It reads no content. */
export type Holder = (sync: boolean, path: string) => Task<Held>;
