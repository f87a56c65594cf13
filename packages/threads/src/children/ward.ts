/** How a worker reaches one of the threads above it, to tell it of child processes. */
export interface Ward {
  /** The name of a `BroadcastChannel`, which, unlike a port, can be handed on to nested workers. */
  readonly channel: string;
  readonly gate: Int32Array;
}

/** In a gate: whether the worker is about to be terminated. */
export const STOPPING = 0;
/** In a gate: how many children have been started and not yet reported. */
export const STARTING = 1;

/** What ends a child: one of the mirrors being revoked, or the deadline. */
export interface Terms {
  readonly leadsGroup: boolean;
  /** What it then gets. A sandbox's reaper is woken, and any other child is killed. */
  readonly signal: string;
  readonly mirrors: readonly SharedArrayBuffer[];
  readonly deadline: number;
}

/** A child has started or, without terms, has exited. */
export interface Report {
  readonly pid: number;
  readonly terms?: Terms;
}
