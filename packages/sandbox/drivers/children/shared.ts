const IDLE_MS = 500;

export interface Shared<T> {
  take(): Promise<T>;
  release(): void;
}

/**
 * Shares what is slow to make among the runs of a replay. A driver is not told which run is the
 * last, so the value is disposed of once no run has taken it for a moment.
 */
export function shared<T>(make: () => Promise<T>, dispose: (value: T) => Promise<void>): Shared<T> {
  let value: Promise<T> | undefined;
  let timer: NodeJS.Timeout | undefined;
  return {
    take() {
      clearTimeout(timer);
      return (value ??= make());
    },
    release() {
      timer = setTimeout(() => {
        void value?.then(dispose);
        value = undefined;
      }, IDLE_MS);
    },
  };
}
