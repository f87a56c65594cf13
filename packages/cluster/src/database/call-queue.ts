import { noAnswer } from "./timeout.js";

interface Kind {
  readonly waiting: Set<() => void>;
  running: number;
  succeededAt: number;
}

export interface Turn {
  /** When to give up, on the clock of `performance.now()`. */
  readonly deadline: number;
  readonly end: (hasSucceeded: boolean) => void;
}

/**
 * Lets a bounded number of calls run. Kinds of call take turns, and none gets the last place, so
 * that a burst of revocations, or some that wait for a lock, hold up no other kind.
 */
export class CallQueue {
  readonly #kinds = new Map<string, Kind>();
  readonly #mostOfAKind: number;
  #free: number;

  constructor(places: number) {
    this.#free = places;
    this.#mostOfAKind = Math.max(1, places - 1);
  }

  /** While it waits, its `ms` start again whenever a call of its kind succeeds. */
  turn(name: string, ms: number): Promise<Turn> {
    const kind = this.#kinds.get(name) ?? { waiting: new Set(), running: 0, succeededAt: 0 };
    this.#kinds.set(name, kind);
    const since = performance.now();
    const deadline = (): number => Math.max(since, kind.succeededAt) + ms;
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const start = (): void => {
        clearTimeout(timer);
        resolve({ deadline: deadline(), end: (hasSucceeded) => this.#end(kind, hasSucceeded) });
      };
      const watch = (): void => {
        if (!kind.waiting.has(start)) return;
        const left = deadline() - performance.now();
        // If the event loop was blocked, an answer may be waiting to be read.
        if (left > 0) return void (timer = setTimeout(() => setImmediate(watch), left));
        kind.waiting.delete(start);
        reject(noAnswer(ms));
      };
      kind.waiting.add(start);
      this.#admit();
      watch();
    });
  }

  #end(kind: Kind, hasSucceeded: boolean): void {
    if (hasSucceeded) kind.succeededAt = performance.now();
    kind.running--;
    this.#free++;
    this.#admit();
  }

  #admit(): void {
    for (const [name, kind] of this.#kinds) {
      if (this.#free === 0) return;
      const [start] = kind.waiting;
      if (!start || kind.running === this.#mostOfAKind) continue;
      kind.waiting.delete(start);
      kind.running++;
      this.#free--;
      // To the back, where this loop meets it again.
      this.#kinds.delete(name);
      this.#kinds.set(name, kind);
      start();
    }
  }
}
