import { GCProfiler } from "node:v8";
import { createMongoAbility, subject } from "@casl/ability";
import { authorize, hosts, isCap, revocable } from "capward";
import { testRoot } from "capward/testing";
import { heapAfterCollection, race, ratio } from "../measure.js";
const CALLS = 1_000_000;
function stacked(cap, depth) {
    return depth === 0 ? cap : stacked(revocable(cap).cap, depth - 1);
}
/** Growth of the heap, plus what collections freed on the way. */
function allocated(run) {
    const profiler = new GCProfiler();
    const before = heapAfterCollection();
    profiler.start();
    run();
    const after = process.memoryUsage().heapUsed;
    const freed = profiler
        .stop()
        .statistics.map((gc) => gc.beforeGC.heapStatistics.usedHeapSize - gc.afterGC.heapStatistics.usedHeapSize);
    return freed.reduce((sum, bytes) => sum + bytes, after - before);
}
export default async function suite() {
    const plain = testRoot().grant("fs.read", "net.connect");
    const [one, hundred] = [stacked(plain, 1), stacked(plain, 100)];
    const ability = createMongoAbility([
        { action: "read", subject: "File" },
        { action: "connect", subject: "Host" },
    ]);
    const scoped = plain.within(hosts("api.example.com:443"));
    const conditional = createMongoAbility([
        { action: "connect", subject: "Host", conditions: { name: "api.example.com:443" } },
    ]);
    const host = subject("Host", { name: "api.example.com:443" });
    const using = (cap, count) => {
        for (let i = 0; i < count; i++)
            authorize(cap, "fs.read");
    };
    const times = await race({
        authorize: (count) => using(plain, count),
        "CASL can": (count) => {
            for (let i = 0; i < count; i++)
                if (!ability.can("read", "File"))
                    throw new Error("CASL refused");
        },
        scoped: (count) => {
            for (let i = 0; i < count; i++)
                authorize(scoped, "net.connect", "api.example.com:443");
        },
        "CASL with a condition": (count) => {
            for (let i = 0; i < count; i++)
                if (!conditional.can("connect", host))
                    throw new Error("CASL refused");
        },
        "below 1": (count) => using(one, count),
        "below 100": (count) => using(hundred, count),
    }, CALLS);
    const bytes = allocated(() => using(plain, 10 * CALLS));
    const before = heapAfterCollection();
    for (let i = 0; i < CALLS; i++)
        revocable(one.narrow("fs.read"));
    const growth = heapAfterCollection() - before;
    if (!isCap(one))
        throw new Error("the parent must outlive the measurement");
    return [
        ratio("`authorize` against CASL", times, "authorize", "CASL can", { atMost: 0.5 }),
        ratio("Under `hosts`, against CASL with a condition", times, "scoped", "CASL with a condition", {}),
        {
            name: "Allocated by one `authorize`",
            detail: `${bytes} bytes in 10 million calls, measuring included`,
            value: Math.round(bytes / (10 * CALLS)),
            unit: "bytes",
            atMost: 0,
        },
        ratio("`authorize` below 100 `revocable`s", times, "below 100", "below 1", { atMost: 3 }),
        {
            name: "Heap kept by a dropped capability",
            detail: `${growth} bytes after a million`,
            value: Math.max(0, Math.round(growth / CALLS)),
            unit: "bytes",
            atMost: 0,
        },
    ];
}
