// Another process with a store of its own. It answers each order once it has carried it out.
import { setImmediate, setTimeout } from "node:timers/promises";
import { openStore } from "@capward/cluster";
import { authorize, startUse } from "capward";
import { Pool } from "pg";
import { base, TARGET } from "./using.js";
const pool = new Pool({ connectionString: process.env["DATABASE_URL"], max: 4 });
const store = await openStore(pool, { listen: process.argv[2] === "listen" });
const held = [];
const orders = {
    async redeem(tokens) {
        for (let from = 0; from < tokens.length; from += 100) {
            const some = tokens.slice(from, from + 100);
            held.push(...(await Promise.all(some.map((token) => store.redeem(base, token)))));
        }
    },
    /** Uses the first `tokens` that it holds, at random. Gives the number of uses. */
    async use(load) {
        const start = performance.now();
        let uses = 0;
        while (performance.now() - start < load.ms) {
            await setTimeout(5);
            const due = (Math.min(performance.now() - start, load.ms) * load.perSecond) / 1000;
            for (; uses < due; uses++) {
                const one = held[Math.floor(Math.random() * load.tokens)];
                if (!one)
                    throw new Error("This replica holds fewer tokens than that.");
                await one.ready();
                authorize(one.cap, "net.connect", TARGET);
                // To catch up without a pause would hold back the very statements that are counted.
                if (uses % 200 === 0)
                    await setImmediate();
            }
        }
        return uses;
    },
    /** When each capability ends, by the clock that all processes of a machine share. */
    ends: () => Promise.all(held.map(({ cap }) => {
        const use = startUse(cap);
        use.authorize({ permission: "net.connect", target: TARGET });
        return new Promise((resolve) => use.onEnd(() => resolve(process.hrtime.bigint())));
    })),
};
process.on("message", ([name, argument]) => {
    void orders[name](argument).then((answer) => process.send?.([answer]));
});
process.on("disconnect", () => process.exit());
process.send?.([]);
