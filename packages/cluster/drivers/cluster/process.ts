import { setImmediate as turn } from "node:timers/promises";
import { openStore, type Store } from "@capward/cluster";
import type { PGlite } from "@electric-sql/pglite";
import { outside, Timers } from "./timers.js";

/** So long that the database's own clock plays no part. */
export const STALE_MS = 3_600_000;

/** The short pauses before a trade, which the specs leave out. */
export const isPause = (ms: number): boolean => ms > 0 && ms <= 1000;
export const isNextPoll = (ms: number): boolean => !isPause(ms) && ms <= STALE_MS / 4;

/** The name of the schema's function that a statement calls. */
export const functionIn = (text: string): string | undefined => /\.(\w+)\(\$1/.exec(text)?.[1];

/** A process with its own clock and its own way to the database. It gets no notifications. */
export class Process {
  readonly timers = new Timers();
  /** The functions whose answers wait for `answer`. */
  readonly delayed = new Set<string | undefined>();
  readonly #database: Pick<PGlite, "query">;
  readonly #running = new Set<Promise<unknown>>();
  readonly #answers: { name: string | undefined; deliver: () => void }[] = [];

  constructor(database: Pick<PGlite, "query">) {
    this.#database = database;
  }

  open(): Promise<Store> {
    return this.timers.during(() => openStore(this, { staleMs: STALE_MS, listen: false }));
  }

  async query(text: string, values?: unknown[]): Promise<{ rows: unknown[] }> {
    const name = functionIn(text);
    const running = outside(() => this.#database.query(text, values));
    this.#running.add(running);
    const result = await running.finally(() => this.#running.delete(running));
    if (this.delayed.has(name))
      await new Promise<void>((deliver) => this.#answers.push({ name, deliver }));
    return result;
  }

  listen(): never {
    throw new Error("a store that was told not to listen did");
  }

  /** Runs `action`, and then all that it sets off but for delayed answers and later polls. */
  async act<T>(action: () => T): Promise<Awaited<T>> {
    try {
      return await this.timers.during(action);
    } finally {
      await turn();
      for (; this.#running.size > 0; await turn()) await Promise.allSettled(this.#running);
    }
  }

  /** Delivers the delayed answer, if there is one. */
  answer(name: string): Promise<void> {
    const index = this.#answers.findIndex((each) => each.name === name);
    return this.act(() => (index < 0 ? undefined : this.#answers.splice(index, 1)[0]?.deliver()));
  }

  /** Sends the next poll, unless one is under way, and answers that one statement. */
  async poll(): Promise<void> {
    await this.act(() => this.timers.fire(isNextPoll));
    await this.answer("poll");
  }
}
