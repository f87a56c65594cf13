import { clockOr } from "@capward/core/internal";

const monotonic = performance.now.bind(performance);

/** This process's clock, and how far the database's is ahead of it. */
export class Clock {
  readonly now: () => number = clockOr(monotonic);
  /** Never too small, so that a token expires here no later than there. */
  offset = Infinity;

  /** The database read `time` between `sentAt` and now. */
  learn(time: number, sentAt: number): void {
    const [least, most] = [time - this.now(), time - sentAt];
    // A slow reply says little. It counts only if it shows that a clock has jumped or drifted.
    if (this.offset < least || this.offset > most) this.offset = most;
  }
}
