export function noAnswer(ms: number): Error {
  return new Error(`no answer in ${Math.ceil(ms)} ms`);
}

/** Rejects if `work` takes over `ms`. A frozen connection gives no error of its own. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const fail = (): void => reject(noAnswer(ms));
    // If the event loop was blocked, the answer may be waiting to be read.
    timer = setTimeout(() => setImmediate(fail), ms);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** The same for a time on the clock of `performance.now()`. */
export function until<T>(deadline: number, work: Promise<T>): Promise<T> {
  return within(Math.max(0, deadline - performance.now()), work);
}

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

/** Whether the server undid the statement because of another one, so that it may be sent again. */
export function isConflict(error: unknown): boolean {
  // Serialisation failure, deadlock, and the duplicates that a stricter isolation level gives instead.
  return /^(40001|40P01|23505|42P06|42P07)$/.test(codeOf(error));
}
