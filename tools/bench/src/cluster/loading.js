// What the server does for processes that hold 10,000 tokens between them.
import { openStore } from "@capward/cluster";
import { issueMany, startReplica } from "./replicas.js";
const TOKENS = 10_000;
/** Few enough that each is topped up within a measurement, even at the lower rate. */
const BUSY_TOKENS = 20;
const RATES = [0, 1000, 100_000];
async function measure(server, replicas, load) {
    const share = {
        perSecond: load.perSecond / replicas.length,
        tokens: load.tokens / replicas.length,
    };
    const run = (ms) => Promise.all(replicas.map((replica) => replica.ask("use", { ...share, ms })));
    await run(load.warmUpMs);
    const [before, start] = [await server.work(), performance.now()];
    const uses = (await run(load.ms)).reduce((sum, each) => sum + each);
    const [after, seconds] = [await server.work(), (performance.now() - start) / 1000];
    const count = (n) => Math.round(n).toLocaleString("en");
    const processor = (after.processorMs - before.processorMs) / seconds;
    const doing = load.perSecond
        ? `${count(load.perSecond)} uses a second of ${count(load.tokens)} tokens`
        : "idle";
    return {
        name: `Statements a second: ${replicas.length} ${replicas.length === 1 ? "process" : "processes"}, ${doing}`,
        detail: `${processor.toFixed(1)} ms of the server's processor time and ${count(uses / seconds)} uses a second`,
        value: (after.statements - before.statements) / seconds,
        unit: "",
    };
}
export async function loading(server) {
    const store = await openStore(server.pool);
    const tokens = (await issueMany(store, TOKENS)).map(({ token }) => token);
    await store.close();
    const replicas = await Promise.all([0, 1, 2, 3].map(() => startReplica(server.url, "listen")));
    const figures = [];
    try {
        for (const count of [4, 2, 1]) {
            // Those that stay take over the tokens of those that go.
            await Promise.all(replicas.splice(count).map((replica) => replica.stop()));
            const isIn = (size, replica, i) => i % size === replica;
            await Promise.all(replicas.map((replica, r) => replica.ask("redeem", tokens.filter((_, i) => isIn(count, r, i) && (count === 4 || !isIn(2 * count, r, i))))));
            // Otherwise the server would tidy up after the set-up in the middle of a measurement.
            await server.pool.query("vacuum analyze");
            for (const perSecond of RATES) {
                const load = { perSecond, tokens: BUSY_TOKENS, warmUpMs: perSecond && 1000, ms: 2000 };
                figures.push(await measure(server, replicas, load));
            }
        }
        // The worst case for batches: each token is used too seldom for its batch to grow.
        const spread = { perSecond: 100_000, tokens: TOKENS, warmUpMs: 4000, ms: 5000 };
        return [...figures, await measure(server, replicas, spread)];
    }
    finally {
        await Promise.all(replicas.map((replica) => replica.stop()));
    }
}
