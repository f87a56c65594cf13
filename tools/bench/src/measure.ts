/** One measured figure, and whether it meets its target. */
export interface Figure {
  readonly name: string;
  /** The measurements behind it, ours beside its peers. */
  readonly detail: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

/** Does the work `count` times. Each contender has its own loop, so that each is optimised alone. */
export type Contender = (count: number) => unknown;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** Median nanoseconds for one run of each. They take turns, so a busy machine slows all alike. */
export async function race<Name extends string>(
  contenders: Record<Name, Contender>,
  count: number,
  rounds = 21,
  beforeEachTurn?: () => unknown,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Contender>(contenders).map(([name, run]) => ({
    name,
    run,
    times: [] as number[],
  }));
  const WARM_UP = 3;
  for (let round = -WARM_UP; round < rounds; round++) {
    for (const { run, times } of round % 2 ? entries : entries.toReversed()) {
      beforeEachTurn?.();
      const start = performance.now();
      await run(count);
      if (round >= 0) times.push(((performance.now() - start) * 1e6) / count);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<
    Name,
    number
  >;
}

export function duration(ns: number): string {
  const [size, unit] =
    ns >= 1e9 ? [1e9, "s"] : ns >= 1e6 ? [1e6, "ms"] : ns >= 1e3 ? [1e3, "µs"] : [1, "ns"];
  return `${Number((ns / size).toPrecision(3))} ${unit}`;
}

/** The time of `ours` as a multiple of the time of `peer`. */
export function ratio<Name extends string>(
  name: string,
  times: Record<Name, number>,
  ours: NoInfer<Name>,
  peer: NoInfer<Name>,
  target: Pick<Figure, "atMost" | "atLeast">,
): Figure {
  const detail = `${ours} ${duration(times[ours])}, ${peer} ${duration(times[peer])}`;
  return { name, detail, value: times[ours] / times[peer], unit: "×", ...target };
}

export function heapAfterCollection(): number {
  if (!globalThis.gc) throw new Error("Run with --expose-gc.");
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
