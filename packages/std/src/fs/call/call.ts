import { allows, startUse, type Access, type Cap, type Use } from "@capward/core";
import { onAbort } from "@capward/core/internal";
import { checkSpare } from "../../libraries/ambient-shortage.js";
import { invalidType } from "../../options.js";
import { isAbortSignal } from "../../realm.js";
import { absentIfHidden } from "../hidden.js";
import { native, pathText } from "../paths/text.js";
import type { Held } from "../resolve/holder.js";
import { at, type Place } from "../resolve/place.js";
import { holder } from "../resolve/platform.js";
import { ambient, type Name, type Task } from "./ambient.js";
import { restated } from "./errors.js";
import { READ, type Needs } from "./flags.js";
import { isUnmetered } from "./metering.js";
import { judging } from "./shortage.js";
import { passTurn, takeTurn, waitForTurn } from "./turns.js";

function unscoped(needs: Needs, path: unknown): Access[] {
  const target = typeof path === "string" ? path : pathText(path);
  return needs.map((permission) => ({ permission, target, unscoped: true }));
}

/** One call of a file operation: its use of the capability, and the descriptors that it holds. */
export class Call {
  readonly cap: Cap;
  readonly sync: boolean;
  readonly use: Use;
  readonly #held: Held[] = [];
  #hasTurn = false;
  #isCharged = false;
  #toOpen = 0;
  /** How many descriptors Node needs for the call, if no scope applies. */
  nodeOpens = 0;
  /** Throws if the latest path could no longer be allowed, wherever it leads. */
  #require: (() => void) | undefined;
  /** Set by the promise form, which fails a pending call when the capability ends. */
  onAllowed: (() => void) | undefined;
  ending: AbortController | undefined;
  /** Leaves the caller's signal, which may outlive the call by far. */
  stopFollowing: (() => void) | undefined;

  constructor(cap: Cap, sync: boolean, use: Use = startUse(cap)) {
    this.cap = cap;
    this.sync = sync;
    this.use = use;
  }

  /** Allows the call and gives `true` if no scope applies, so that Node can be called as it is. */
  isUnscoped(needs: Needs, path: unknown, otherNeeds?: Needs, other?: unknown): boolean {
    if (!this.#holdsUnscoped(needs) || (otherNeeds && !this.#holdsUnscoped(otherNeeds)))
      return false;
    const first = unscoped(needs, path);
    if (first[0]?.target !== undefined) this.willOpen(this.nodeOpens);
    this.authorize(otherNeeds ? [...first, ...unscoped(otherNeeds, other)] : first);
    return true;
  }

  #holdsUnscoped(needs: Needs): boolean {
    return needs.every((permission) => allows(this.cap, permission));
  }

  /** The path as text. Refuses, before anything touches the disk, if no path could be allowed. */
  begin(needs: Needs, path: unknown): string {
    const text = pathText(path);
    this.#require = () => {
      for (const permission of needs) this.use.require(permission, text);
    };
    this.#require();
    if (text?.includes("\0")) {
      throw Object.assign(invalidType("path", "without null bytes"), {
        code: "ERR_INVALID_ARG_VALUE",
      });
    }
    if (text !== undefined) return text;
    // A scope cannot judge a descriptor or a handle, and refuses what has no target.
    if (typeof path === "number" || (typeof path === "object" && path !== null && "fd" in path)) {
      this.authorize(needs.map((permission) => ({ permission })));
    }
    throw invalidType("path", "of type string or an instance of Buffer or URL");
  }

  /** Says how many more descriptors the call needs once allowed. Without them it is not charged. */
  willOpen(count: number): void {
    this.#toOpen = count;
  }

  authorize(accesses: readonly Access[]): void {
    if (this.#toOpen > 0 && !this.#isCharged && !isUnmetered(this.cap)) {
      try {
        checkSpare(this.#toOpen);
      } catch (error) {
        if (this.allows(accesses)) throw restated(error, accesses[0]?.written ?? "");
      }
    }
    judging(() => this.use.authorize(...(accesses as [Access, ...Access[]])));
    this.#isCharged = true;
    this.onAllowed?.();
  }

  /** Whether each access would be allowed. It has no effect. */
  allows(accesses: readonly Access[]): boolean {
    return judging(() => accesses.every((access) => this.use.allows(access)));
  }

  /** Refuses as `authorize` would, but charges nothing yet: a later part of the call may be refused. */
  foresee(accesses: readonly Access[]): void {
    if (!this.allows(accesses)) this.authorize(accesses);
  }

  /** `foresee` for reading at one place, where a hidden path fails `syscall` as a missing one does. */
  foreseeReading(place: Place, syscall: string): void {
    const accesses = at(place, READ);
    try {
      this.foresee(accesses);
    } catch (error) {
      throw absentIfHidden(error, this, accesses, syscall, place.written);
    }
  }

  /** Allows the call at one place, and gives the path to act through. */
  enter(place: Place, needs: Needs, syscall: string): string | Buffer {
    const accesses = at(place, needs);
    try {
      this.authorize(accesses);
    } catch (error) {
      throw needs === READ ? absentIfHidden(error, this, accesses, syscall, place.written) : error;
    }
    return reached(place, syscall);
  }

  /** Calls Node, and reports its failure as one about the caller's `[path, dest?]`. */
  *act<T>(written: readonly [string, string?], name: Name, ...args: unknown[]): Task<T> {
    const ended = this.sync ? undefined : this.use.ended();
    if (ended) throw ended;
    try {
      return yield* ambient<T>(this.sync, name, ...args);
    } catch (error) {
      throw restated(error, written[0], written[1]);
    }
  }

  /** The caller's signal, joined with the end of the capability. */
  signal(given: unknown): unknown {
    const { ending } = this;
    if (!ending || given === undefined) return given ?? ending?.signal;
    if (!isAbortSignal(given) || given.aborted) return given;
    this.stopFollowing = onAbort(given, () => ending.abort(given.reason));
    return ending.signal;
  }

  /** Holds what a path names until the call ends. */
  *hold(path: string): Task<Held> {
    if (!this.sync && !this.#hasTurn && this.#held.length === 0) {
      if (!takeTurn()) yield waitForTurn(this.use.canEnd ? this.#require : undefined);
      this.#hasTurn = true;
    }
    const held = yield* holder()(this.sync, path);
    this.#held.push(held);
    return held;
  }

  /** The descriptor that a path to act through stands for, if it was the last to be held. */
  descriptorAt(via: unknown): number | undefined {
    const held = this.#held[this.#held.length - 1];
    return held?.via === via ? held?.fd : undefined;
  }

  /** Lets another call run. Call it before waiting for anything but the disk. */
  endTurn(): void {
    if (!this.#hasTurn) return;
    this.#hasTurn = false;
    passTurn();
  }

  mark(): number {
    return this.#held.length;
  }

  releaseTo(mark: number): void {
    while (this.#held.length > mark) this.#held.pop()?.release();
    if (mark === 0) this.endTurn();
  }

  /** Hands what is held to something that outlives the call. */
  keep(): () => void {
    const held = this.#held.splice(0);
    return () => held.splice(0).forEach((each) => each.release());
  }

  /** Runs one step of a long call, and lets go of what the step held. */
  *step<T>(task: Task<T>): Task<T> {
    const mark = this.mark();
    try {
      return yield* task;
    } finally {
      this.releaseTo(mark);
    }
  }
}

/** The path to act through at a place that has been allowed, or the error that Node would give. */
export function reached(
  place: Place,
  syscall: string,
  written: readonly [string, string?] = [place.written],
): string | Buffer {
  if (place.failure) throw restated(place.failure.error, written[0], written[1], syscall);
  return native(place.via);
}
