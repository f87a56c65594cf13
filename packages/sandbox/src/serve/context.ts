import type { Cap, Use } from "@capward/core";
import type { Syscall } from "../kernel/numbers.js";
import type { Hiding } from "../policy/hiding.js";
import type { SystemPaths } from "../policy/system-paths.js";
import type { Answer, Caller } from "./caller.js";

/** One attempt of a child, outside the system's files and its private ones. */
export interface Observation {
  readonly permission: string;
  /** A real path, `host:port` or `unix:PATH`. With `net`, words for what no capability allows. */
  readonly target: string;
  readonly allowed: boolean;
  /** False for a path at which there is nothing. */
  readonly exists?: boolean;
  /** The call needed something to be there, so it fails under any capability. */
  readonly isProbe?: boolean;
}

export type Observer = (observation: Observation) => void;

export interface Home {
  /** The user's own, as a real path. */
  readonly real: string;
  /**
   * The links to what may be written and is no directory yet. The owner follows these even for a
   * call that acts on a name, so that making or replacing the entry reaches the real home.
   */
  readonly standIns: ReadonlySet<string>;
}

/** The machine's processes, as one sandbox may act on them. */
export interface Members {
  /** Every process, of the sandbox or not. */
  list(): number[];
  /** A process's group, or nothing if there is no such process. */
  groupOf(pid: number): number | undefined;
  /** Does nothing unless the process is a member. */
  signal(pid: number, signal: number): void;
}

/** All that the owner knows of one sandbox. */
export interface Context {
  readonly cap: Cap;
  /** The child's whole life is this one use. */
  readonly use: Use;
  readonly systemPaths: SystemPaths;
  readonly hiding: Hiding | undefined;
  /** The directory that holds its private home, temporary files and shared memory. */
  readonly privateDirectory: string;
  /** The user's home, if the private one mirrors it. */
  readonly home: Home | undefined;
  readonly observe: Observer | undefined;
  isMember(pid: number): boolean;
  readonly members: Members;
  /** Serves other calls while `work` waits. Past a limit on such work, it throws `EAGAIN`. */
  later<T>(work: () => Promise<T>): Promise<T>;
  /** Serves no other call until `work` has settled. */
  alone<T>(work: () => Promise<T>): Promise<T>;
  /** Aborts when the sandbox is taken down. */
  readonly signal: AbortSignal;
}

/** Gives the answer, or throws an `Errno` or a refusal. */
export type Handler = (caller: Caller, context: Context) => Answer | Promise<Answer>;
export type Handlers<Name extends Syscall = Syscall> = Readonly<Record<Name, Handler>>;

/** Whether the owner judges a call on this path, as the child wrote it. If not, the kernel does. */
export type IsServed = (written: string) => boolean;
