import type { Attempt } from "./attempt.js";

/** The state of a budget. `@capward/threads` replaces it with one in shared memory. */
export interface Counter {
  /** Uses that remain, without those that are set aside. */
  left(): number;
  /** Uses that this thread has set aside and not yet settled. */
  readonly held: number;
  take(): boolean;
  settle(keep: boolean): void;
  /** Returns a use that was kept. */
  giveBack(): void;
}

/** A log as another thread writes to it. */
export interface LogInlet {
  readonly kind: "log";
  /** Present if a sink must agree to each use. It throws to refuse. */
  readonly announce: ((attempt: Attempt, time: number) => void) | undefined;
  readonly record: (attempt: Attempt, time: number) => void;
  /** Counts entries that never arrived. */
  readonly lose: (count: number) => void;
  /** Each delivers what has arrived from one worker. The log calls them before it is read. */
  readonly sources: Set<() => void>;
}

/** What `@capward/threads` needs to keep a restriction in force in a worker. */
export type Portable =
  | { readonly kind: "switch" }
  | { readonly kind: "deadline"; readonly remaining: () => number }
  | { readonly kind: "budget"; counter: Counter; readonly uses: number }
  | { readonly kind: "approval"; readonly onChange: Set<() => void> }
  | { readonly kind: "mirror"; readonly memory: SharedArrayBuffer }
  | LogInlet;
