import { setTimeout } from "node:timers/promises";
import { openStore } from "@capward/cluster";
import { duration, median } from "../measure.js";
import { issueMany, startReplica } from "./replicas.js";
const REVOCATIONS = 300;
/** From the call of `revoke` here until the capability has ended in two other processes. */
export async function revoking({ url, pool }) {
    const store = await openStore(pool);
    const issued = await issueMany(store, REVOCATIONS);
    const replicas = await Promise.all([startReplica(url, "listen"), startReplica(url, "poll")]);
    try {
        const tokens = issued.map(({ token }) => token);
        await Promise.all(replicas.map((replica) => replica.ask("redeem", tokens)));
        const ending = Promise.all(replicas.map((replica) => replica.ask("ends")));
        await setTimeout(200);
        const calls = [];
        for (const { id } of issued) {
            // At random moments, so that they fall anywhere between two polls.
            await setTimeout(Math.random() * 30);
            calls.push(process.hrtime.bigint());
            await store.revoke(id);
        }
        return (await ending).map((ends, replica) => {
            const delays = calls.map((call, i) => Number((ends[i] ?? 0n) - call)).sort((a, b) => a - b);
            const rank = (share) => delays[Math.ceil(share * delays.length) - 1] ?? NaN;
            return {
                name: `Median delay of a revocation, ${replica === 0 ? "by `LISTEN`" : "by polling alone"}`,
                detail: `99th percentile ${duration(rank(0.99))}, longest of ${delays.length} ${duration(rank(1))}`,
                value: median(delays) / 1e6,
                unit: "ms",
            };
        });
    }
    finally {
        await Promise.all([...replicas.map((replica) => replica.stop()), store.close()]);
    }
}
