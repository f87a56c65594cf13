// Polling is the guarantee: a poll that was sent at t saw every revocation that had returned by t,
// and allows uses until t + staleMs. A notification only brings the next poll forward.
import type { Cursor, News } from "../database/calls.js";
import type { Statement } from "../database/types.js";
import type { Context } from "./context.js";
import type { Holding, Lease } from "./holding.js";

const POLLS_PER_LEASE = 4;
/** A poll that asked for all of very many tokens could time out, and so would each after it. */
const MAX_ASKED = 2000;
/** A service that redeems for each request often holds nothing for a moment. */
const LINGER_MS = 10_000;

export class Watcher {
  readonly #context: Context;
  readonly #listens: boolean;
  readonly #held: ReadonlyMap<string, Holding>;
  readonly #hear: (news: News) => void;
  /** Those that the log may not cover, which the next poll asks for by id. */
  readonly #unwatched = new Set<Holding>();
  #lease: Lease = { until: -Infinity, failure: undefined };
  #cursor: Cursor | undefined;
  #polling: Promise<void> | undefined;
  #isDue = false;
  #isResting = true;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    context: Context,
    listens: boolean,
    held: ReadonlyMap<string, Holding>,
    hear: (news: News) => void,
  ) {
    this.#context = context;
    this.#listens = listens;
    this.#held = held;
    this.#hear = hear;
  }

  add(holding: Holding): void {
    this.#unwatched.add(holding);
    if (this.#isResting) void this.refresh();
  }

  remove(holding: Holding): void {
    this.#unwatched.delete(holding);
  }

  /** Polls now, unless a poll is under way. It never rejects. */
  refresh(): Promise<void> {
    this.#isResting = false;
    return (this.#polling ??= this.#round());
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#isResting = true;
    this.#context.calls.connection.stopListening();
  }

  async #round(): Promise<void> {
    const { clock, staleMs } = this.#context;
    clearTimeout(this.#timer);
    this.#isDue = false;
    const sentAt = clock.now();
    let isWhole = await this.#poll(sentAt);
    if (!isWhole && !this.#isResting) isWhole = await this.#poll(clock.now());
    this.#polling = undefined;
    if (this.#isResting) return;
    if (this.#isDue || !isWhole) return this.#next();
    const wait = Math.max(0, sentAt + staleMs / POLLS_PER_LEASE - clock.now());
    this.#timer = setTimeout(() => this.#next(), wait).unref();
  }

  #next(): void {
    if (this.#context.calls.connection.isClosed()) return this.stop();
    if (this.#held.size > 0) return void this.refresh();
    clearTimeout(this.#timer);
    this.#isResting = true;
    this.#cursor = undefined;
    this.#timer = setTimeout(() => this.stop(), LINGER_MS).unref();
  }

  readonly #wake = (payload?: string): void => {
    if (this.#isResting || (payload ?? this.#context.calls.schema) !== this.#context.calls.schema)
      return;
    // The poll under way may have been read before the news.
    if (this.#polling) this.#isDue = true;
    else this.#next();
  };

  /** False if some holdings must still be asked for by id, as after a gap in the log. */
  async #poll(sentAt: number): Promise<boolean> {
    const { calls, clock, staleMs, process } = this.#context;
    const asked = [...this.#unwatched].slice(0, MAX_ASKED);
    const run = (statement: Statement): Promise<unknown[]> => {
      const hurried = { ...statement, ms: staleMs };
      return this.#listens
        ? calls.connection.runListening(hurried, this.#wake)
        : calls.connection.run(hurried);
    };
    let news: News;
    try {
      const ids = asked.map(({ id }) => id);
      news = await calls.call("poll", { process, cursor: this.#cursor, ids }, run);
    } catch (error) {
      for (const { lease } of [{ lease: this.#lease }, ...asked]) lease.failure = error;
      return true;
    }
    clock.learn(news.now, sentAt);
    this.#cursor = news.cursor;
    const old = this.#lease;
    // The old lease is left to run out for those that this poll did not cover.
    if (!news.isIntact) this.#lease = { ...old };
    Object.assign(this.#lease, { until: sentAt + staleMs, failure: undefined });
    for (const holding of asked) if (this.#unwatched.delete(holding)) holding.lease = this.#lease;
    this.#hear(news);
    const missed = news.isIntact
      ? []
      : [...this.#held.values()].filter(({ lease }) => lease === old);
    for (const holding of missed) this.#unwatched.add(holding);
    return missed.length === 0 && asked.length < MAX_ASKED;
  }
}
