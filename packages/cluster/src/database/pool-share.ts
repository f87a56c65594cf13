// All that the stores on one pool take from it: about half for calls, and one connection for polls.
import { borrow, giveBack, ignore } from "./borrow.js";
import { CallQueue, type Turn } from "./call-queue.js";
import { Listener } from "./listener.js";
import { abandon, leavesSessionSound, send } from "./send.js";
import { codeOf, until } from "./timeout.js";
import { timedTransactionOf } from "./transaction.js";
import type { Client, Pool, Statement } from "./types.js";

const DEFAULT_POOL_SIZE = 10;
/** On a connection that polls need, a statement waits this long for a lock and then queues again. */
const LOCK_MS = 100;
/** Polls take turns, so one store's long `staleMs` must not keep the others on a dead connection. */
const MOST_POLL_MS = 10_000;

export class PoolShare {
  /** A pool of one or two has no connection to spare for it. */
  readonly listener: Listener | undefined;
  readonly #pool: Pool;
  readonly #size: number;
  readonly #calls: CallQueue;
  readonly #polls = new CallQueue(1);

  constructor(pool: Pool) {
    const size = pool.options?.max ?? DEFAULT_POOL_SIZE;
    this.#pool = pool;
    this.#size = size;
    this.#calls = new CallQueue(Math.max(1, Math.min(Math.ceil(size / 2), size - 2)));
    this.listener = size > 2 ? new Listener(pool) : undefined;
    // With no listener, an idle connection that the server closes would end the process.
    pool.on?.("error", ignore);
  }

  async run(given: Statement): Promise<unknown[]> {
    const isPoll = given.kind === "poll";
    const statement = isPoll ? { ...given, ms: Math.min(given.ms, MOST_POLL_MS) } : given;
    const yields = isPoll || (this.#size === 1 && given.kind !== "execute");
    const text = timedTransactionOf(statement, yields ? LOCK_MS : 0);
    const queue = isPoll ? this.#polls : this.#calls;
    const end = performance.now() + statement.ms;
    for (let ms = statement.ms; ; ms = end - performance.now()) {
      const turn = await queue.turn(statement.kind, ms);
      try {
        return await this.#attempt(text, turn, isPoll ? this.listener : undefined);
      } catch (error) {
        if (!yields || codeOf(error) !== "55P03" || performance.now() + LOCK_MS > end) throw error;
      }
    }
  }

  /** Polls use the listening connection: they show when it has died, and wait for no busy pool. */
  async #attempt(text: string, { deadline, end }: Turn, listener?: Listener): Promise<unknown[]> {
    let client: Client | undefined;
    let isListening = false;
    try {
      client = listener?.client ?? (await borrow(this.#pool, deadline));
      isListening = listener !== undefined && (listener.client === client || listener.isWanted());
      if (isListening && listener && !listener.client)
        await until(deadline, listener.adopt(client));
      const rows = await until(deadline, send(client, text));
      if (!isListening) giveBack(client);
      end(true);
      return rows;
    } catch (error) {
      const wasClosed = isListening && listener?.client !== client;
      if (!client || wasClosed || leavesSessionSound(error)) {
        if (client && !isListening) giveBack(client);
        end(false);
      } else {
        if (isListening) listener?.forget();
        // The place stays taken until the connection has gone.
        void abandon(client, this.#pool, error).then(() => end(false));
      }
      throw error;
    }
  }
}
