/**
 * Picks one concrete spelling for an abstract value. List the simplest first: shrinking moves there.
 * @example const path = pick(["a.txt", "./a.txt", "sub/../a.txt"]);
 */
export type Pick = <T>(spellings: readonly T[]) => T;

/**
 * Applies a spec's steps to an implementation and reports what it sees, in plain form.
 * @example
 * const driver: Driver<Door> = {
 *   start: () => new Door(),
 *   actions: { Open: (door) => (door.open() ? "Done" : "Refused") },
 *   observe: (door) => ({ isOpen: door.isOpen }),
 * };
 */
export interface Driver<System> {
  /** Makes a fresh system from the variables of the initial state. */
  start(initial: Record<string, unknown>, pick: Pick): System | Promise<System>;
  /** Keyed by the command's tag. Each gets the command's payload and returns the outcome seen. */
  actions: Record<string, (system: System, args: never, pick: Pick) => unknown>;
  /** Spec variable, or `val`, to value seen. Compared after `start` and after every step. */
  observe?(system: System, pick: Pick): Record<string, unknown> | Promise<Record<string, unknown>>;
  /** Called for every system that was started, also after a failure. */
  stop?(system: System): void | Promise<void>;
  /** Outcome tags that `conform` must see at least once. */
  outcomes?: readonly string[];
}
