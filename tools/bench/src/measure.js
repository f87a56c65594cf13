export function median(values) {
    return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}
export function mean(values) {
    return values.reduce((sum, value) => sum + value, 0) / values.length;
}
/**
 * Nanoseconds for one run of each: the median of its turns, or the `mean` where garbage collection
 * is part of the cost. They take turns, so a busy machine slows all alike. The order is random,
 * because in a fixed one the collections keep falling on the same contender.
 */
export async function race(contenders, count, rounds = 21, summary = median) {
    const entries = Object.entries(contenders).map(([name, run]) => ({
        name,
        run,
        times: [],
        place: 0,
    }));
    for (let round = -Math.max(3, Math.floor(rounds / 10)); round < rounds; round++) {
        for (const entry of entries)
            entry.place = Math.random();
        for (const { run, times } of entries.sort((a, b) => a.place - b.place)) {
            const start = performance.now();
            await run(count);
            if (round >= 0)
                times.push(((performance.now() - start) * 1e6) / count);
        }
    }
    return Object.fromEntries(entries.map(({ name, times }) => [name, summary(times)]));
}
export function duration(ns) {
    const [size, unit] = ns >= 1e9 ? [1e9, "s"] : ns >= 1e6 ? [1e6, "ms"] : ns >= 1e3 ? [1e3, "µs"] : [1, "ns"];
    return `${Number((ns / size).toPrecision(3))} ${unit}`;
}
/** The time of `ours` as a multiple of the time of `peer`. */
export function ratio(name, times, ours, peer, target) {
    const detail = `${ours} ${duration(times[ours])}, ${peer} ${duration(times[peer])}`;
    return { name, detail, value: times[ours] / times[peer], unit: "×", ...target };
}
export function notRun(name, why) {
    return { name, detail: why, value: null, unit: "" };
}
export function heapAfterCollection() {
    if (!globalThis.gc)
        throw new Error("Run with --expose-gc.");
    globalThis.gc();
    return process.memoryUsage().heapUsed;
}
