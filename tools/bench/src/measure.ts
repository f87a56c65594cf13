/** One measured figure, and whether it meets its target. */
export interface Figure {
  readonly name: string;
  /** The measurements behind it, ours beside its peers. */
  readonly detail: string;
  /** `null` if it could not be measured here. Then `detail` says why. */
  readonly value: number | null;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

/** Does the work `count` times. Each contender has its own loop, so that each is optimised alone. */
export type Contender = (count: number) => unknown;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * Nanoseconds for one run of each: the median of its turns, or the `mean` where garbage collection
 * is part of the cost. They take turns, so a busy machine slows all alike. The order is random,
 * because in a fixed one the collections keep falling on the same contender.
 */
export async function race<Name extends string>(
  contenders: Record<Name, Contender>,
  count: number,
  rounds = 21,
  summary: (times: readonly number[]) => number = median,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Contender>(contenders).map(([name, run]) => ({
    name,
    run,
    times: [] as number[],
    place: 0,
  }));
  for (let round = -Math.max(3, Math.floor(rounds / 10)); round < rounds; round++) {
    for (const entry of entries) entry.place = Math.random();
    for (const { run, times } of entries.sort((a, b) => a.place - b.place)) {
      const start = performance.now();
      await run(count);
      if (round >= 0) times.push(((performance.now() - start) * 1e6) / count);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, summary(times)])) as Record<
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

export function notRun(name: string, why: string): Figure {
  return { name, detail: why, value: null, unit: "" };
}

export function heapAfterCollection(): number {
  if (!globalThis.gc) throw new Error("Run with --expose-gc.");
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
