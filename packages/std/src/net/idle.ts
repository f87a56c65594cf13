// One bound on the idle connections of `fetch` and of every agent. A bound for each pool would not
// do: a capability or an agent that is made for one request has connections that no other may take.

/** As many as Node's agent keeps for one host, and a quarter of the usual limit on descriptors. */
export const MAX_IDLE = 256;

/** How to close each, longest idle first. */
const idle = new Set<() => void>();

export function markIdle(close: () => void): void {
  idle.add(close);
  for (const oldest of idle) {
    if (idle.size <= MAX_IDLE) return;
    idle.delete(oldest);
    oldest();
  }
}

/** For a connection that is in use again, or has closed. */
export function unmarkIdle(close: () => void): void {
  idle.delete(close);
}
