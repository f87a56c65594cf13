/** Rejects if `work` takes over `ms`. A frozen connection gives no error of its own. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const fail = (): void => reject(new Error(`no answer in ${Math.ceil(ms)} ms`));
    // If the event loop was blocked, the answer may be waiting to be read.
    timer = setTimeout(() => setImmediate(fail), ms);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Whether the server undid the statement because of another one, so that it may be sent again. */
export function isConflict(error: unknown): boolean {
  // Serialisation failure, deadlock, and the duplicates that a stricter isolation level gives instead.
  return /^(40001|40P01|23505|42P06|42P07)$/.test(String((error as { code?: unknown })?.code));
}
