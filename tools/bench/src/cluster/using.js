// What a use costs in one process.
import { setImmediate } from "node:timers/promises";
import { openStore } from "@capward/cluster";
import { applyGrant, authorize, CapError, limited } from "capward";
import { testRoot } from "capward/testing";
import { RateLimiterPostgres } from "rate-limiter-flexible";
import { duration, mean, race, ratio } from "../measure.js";
export const TARGET = "api.example.com:443";
export const EVERY_HOST = { allow: { "net.connect": true } };
const SOME_HOSTS = { allow: { "net.connect": ["a.example.com", "*.example.org", TARGET] } };
export const PLENTY = 1e12;
export const base = testRoot().grant("net.connect");
function use(cap, count) {
    for (let i = 0; i < count; i++)
        authorize(cap, "net.connect", TARGET);
}
async function together(callers, each) {
    await Promise.all(Array.from({ length: callers }, each));
}
async function checking(store, name, grant) {
    const local = limited(applyGrant(base, grant), { uses: PLENTY }).cap;
    const { token } = await store.issue(grant, { uses: PLENTY, ms: 3_600_000 });
    const { cap, ready, release } = await store.redeem(base, token);
    // The batch grows with the rate of use, and a turn must not outrun it.
    for (const end = performance.now() + 1000; performance.now() < end;) {
        for (let i = 0; i < 1000; i++)
            await ready().then(() => use(cap, 1));
        await setImmediate();
    }
    // Both yield after each turn, as a server does, so that polls and top-ups go on.
    const turn = (which) => async (count) => {
        use(which, count);
        await setImmediate();
    };
    const times = await race({ redeemed: turn(cap), limited: turn(local) }, 1000, 501);
    await release();
    const title = `\`authorize\` on a redeemed capability against \`limited\`, ${name}`;
    return ratio(title, times, "redeemed", "limited", { atMost: 2 });
}
/** Issues a budget, redeems it and uses it until it is refused. */
async function runDown(store, uses) {
    const { token } = await store.issue(EVERY_HOST, { uses });
    const { cap, ready, release } = await store.redeem(base, token);
    let allowed = 0;
    try {
        for (; allowed <= uses; allowed++) {
            await ready();
            use(cap, 1);
        }
    }
    catch (error) {
        if (!(error instanceof CapError) || error.code !== "ERR_CAP_EXHAUSTED")
            throw error;
    }
    await release();
    if (allowed !== uses)
        throw new Error(`A budget of ${uses} allowed ${allowed} uses.`);
}
function startPeer(pool) {
    return new Promise((resolve, reject) => {
        const options = { storeClient: pool, points: 2e9, duration: 0, clearExpiredByTimeout: false };
        const peer = new RateLimiterPostgres(options, (error) => error ? reject(error) : resolve(peer));
    });
}
async function sustaining(store, pool) {
    const peer = await startPeer(pool);
    const { token } = await store.issue(EVERY_HOST, { uses: PLENTY });
    const { token: perRequest } = await store.issue(EVERY_HOST, { uses: PLENTY });
    const { cap, ready, release } = await store.redeem(base, token);
    const calling = (callers, uses, each) => ({
        uses,
        run: () => together(callers, async () => {
            for (let i = 0; i < uses / callers; i++)
                await each();
        }),
    });
    const consume = () => peer.consume("budget");
    const request = async () => {
        const held = await store.redeem(base, perRequest);
        await held.ready();
        use(held.cap, 1);
        await held.release();
    };
    const turns = {
        "peer, 1 caller": calling(1, 160, consume),
        "peer, 2 callers": calling(2, 160, consume),
        "peer, 8 callers": calling(8, 160, consume),
        "a large budget": calling(8, 80_000, () => ready().then(() => use(cap, 1))),
        "100,000 uses, from issue to the last": { uses: 100_000, run: () => runDown(store, 100_000) },
        "10,000 uses, from issue to the last": { uses: 10_000, run: () => runDown(store, 10_000) },
        "1,000 uses, from issue to the last": { uses: 1000, run: () => runDown(store, 1000) },
        "1 caller": calling(1, 24, request),
        "8 callers": calling(8, 80, request),
    };
    const contenders = Object.fromEntries(Object.entries(turns).map(([name, { run }]) => [name, run]));
    const times = await race(contenders, 1, 7, mean);
    await release();
    const ns = (name) => (times[name] ?? NaN) / turns[name].uses;
    const rate = (name) => Math.round(1e9 / ns(name)).toLocaleString("en");
    const peers = ["peer, 1 caller", "peer, 2 callers", "peer, 8 callers"];
    const against = (name, target) => ({
        name: `Uses a second against rate-limiter-flexible at its best: ${name}`,
        detail: `${rate(name)}; the peer ${peers.map(rate).join(", ")} with 1, 2, 8 callers`,
        value: Math.min(...peers.map(ns)) / ns(name),
        unit: "×",
        ...target,
    });
    return [
        against("a large budget", { atLeast: 20 }),
        against("100,000 uses, from issue to the last", { atLeast: 20 }),
        against("10,000 uses, from issue to the last", { atLeast: 20 }),
        against("1,000 uses, from issue to the last", { atLeast: 20 }),
        {
            name: "Redeem, one use and release",
            detail: `${rate("8 callers")} a second with 8 callers; one use of the peer ${duration(ns("peer, 1 caller"))}`,
            value: ns("1 caller") / 1e6,
            unit: "ms",
        },
    ];
}
export async function using(pool) {
    const store = await openStore(pool);
    try {
        return [
            await checking(store, "every host", EVERY_HOST),
            await checking(store, "three hosts", SOME_HOSTS),
            ...(await sustaining(store, pool)),
        ];
    }
    finally {
        await store.close();
    }
}
