// A scoped call borrows descriptors that Node's own would not need, so only some run at once. A call
// waits only while it holds nothing, and has no turn while it waits for its caller's code.
import { readAmbient } from "../../env/ambient.js";
import { IS_DENO } from "../../runtime.js";

const RECHECK_MS = 100;

interface Waiter {
  readonly check: (() => void) | undefined;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

let free: number | undefined;
/** One queue in two halves. The next to go is the last of `leaving`. */
let arriving: Waiter[] = [];
let leaving: Waiter[] = [];
let timer: NodeJS.Timeout | undefined;

/** More than the pool has threads, so that calls which block there stop no more than in Node. */
function turnCount(): number {
  const threads = IS_DENO ? 0 : Number(readAmbient("UV_THREADPOOL_SIZE"));
  return Math.max(32, 2 * (threads || 0));
}

/** Takes a turn if one is free. */
export function takeTurn(): boolean {
  free ??= turnCount();
  if (free === 0) return false;
  free--;
  return true;
}

function stillWaits({ check, reject }: Waiter): boolean {
  try {
    check?.();
    return true;
  } catch (error) {
    reject(error);
    return false;
  }
}

// A use hears of an ending only once it is allowed, which a waiting call is not yet. So it asks.
function recheck(): void {
  // A check runs a log's code, which may start more calls, so the queue is not changed meanwhile.
  const ended = new Set([...leaving, ...arriving].filter((waiter) => !stillWaits(waiter)));
  arriving = arriving.filter((waiter) => !ended.has(waiter));
  leaving = leaving.filter((waiter) => !ended.has(waiter));
  if (arriving.length + leaving.length > 0) timer?.refresh();
  else timer = undefined;
}

/** Resolves with a turn taken, or leaves the queue with what `check` throws. */
export function waitForTurn(check: (() => void) | undefined): Promise<void> {
  if (check) timer ??= setTimeout(recheck, RECHECK_MS).unref();
  return new Promise((resolve, reject) => arriving.push({ check, resolve, reject }));
}

/** Hands a turn to the call that has waited longest. */
export function passTurn(): void {
  if (leaving.length === 0 && arriving.length > 0) [leaving, arriving] = [arriving.reverse(), []];
  const next = leaving.pop();
  if (next) next.resolve();
  else free = (free ?? 0) + 1;
}
