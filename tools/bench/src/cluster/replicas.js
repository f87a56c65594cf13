import { fork } from "node:child_process";
import { once } from "node:events";
import { EVERY_HOST, PLENTY } from "./using.js";
export async function startReplica(url, hearing) {
    const child = fork(new URL("./replica.js", import.meta.url), [hearing], {
        env: { ...process.env, DATABASE_URL: url },
        serialization: "advanced",
    });
    const exit = once(child, "exit");
    const answer = async () => {
        const first = await Promise.race([once(child, "message"), exit.then(() => undefined)]);
        if (!first)
            throw new Error("A replica ended before it answered.");
        return first[0][0];
    };
    await answer();
    return {
        ask(name, ...argument) {
            child.send([name, ...argument]);
            return answer();
        },
        stop() {
            if (child.connected)
                child.disconnect();
            return exit;
        },
    };
}
/** Tokens that each have a budget and an expiry. */
export async function issueMany(store, count) {
    const issued = [];
    while (issued.length < count) {
        const some = Array.from({ length: Math.min(100, count - issued.length) }, () => store.issue(EVERY_HOST, { uses: PLENTY, ms: 3_600_000 }));
        issued.push(...(await Promise.all(some)));
    }
    return issued;
}
