import type { Use } from "@capward/core";

type Chunks = Iterable<unknown> | AsyncIterable<unknown>;

/** Whether `writeFile` takes this data piece by piece. */
export function isChunks(data: unknown): data is Chunks {
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return false;
  return [Symbol.iterator, Symbol.asyncIterator].some(
    (key) => typeof Reflect.get(data, key) === "function",
  );
}

/** The same chunks, failing when the capability ends. A silent source would keep the file open. */
export function untilEnd(chunks: Chunks, use: Pick<Use, "onEnd">): AsyncIterable<unknown> {
  const source = (async function* () {
    yield* chunks;
  })();
  const iterator: AsyncIterator<unknown> = {
    next: () =>
      new Promise((resolve, reject) => {
        const next = source.next();
        const stop = use.onEnd((error) => {
          reject(error);
          source.return().catch(() => undefined);
        });
        void next.then(resolve, reject).finally(stop);
      }),
    return: () => source.return(),
  };
  return { [Symbol.asyncIterator]: () => iterator };
}
