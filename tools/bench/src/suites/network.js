import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { CapError, hosts, net, revocable } from "capward";
import { testRoot } from "capward/testing";
import { mean, race } from "../measure.js";
const HOST = "127.0.0.1";
const REQUESTS = 10_000;
const PER_CAPABILITY = 50;
const IN_FLIGHT = 10;
async function reply(server) {
    return (await once(server, "message"))[0];
}
function requesting(send) {
    const loop = async (count) => {
        for (let i = 0; i < count; i++)
            if ((await (await send()).text()) !== "hello")
                throw new Error("a wrong response");
    };
    return (count) => Promise.all(Array.from({ length: IN_FLIGHT }, () => loop(count / IN_FLIGHT)));
}
async function throughput(scoped, url) {
    const { cap } = revocable(scoped);
    const times = await race({
        plain: requesting(() => fetch(url)),
        // What can be aborted needs a signal, which has a cost of its own in the platform's `fetch`.
        signalled: requesting(() => fetch(url, { signal: new AbortController().signal })),
        scoped: requesting(() => net.fetch(scoped, url)),
        "scoped and revocable": requesting(() => net.fetch(cap, url)),
    }, 100, 301, mean);
    const rate = (ns) => `${Math.round(1e9 / ns)} a second`;
    return ["scoped", "scoped and revocable"].map((ours) => ({
        name: `Keep-alive throughput against \`fetch\`, ${ours}`,
        detail: `${rate(times[ours])}, plain ${rate(times.plain)}, plain with a signal ${rate(times.signalled)}; ${IN_FLIGHT} in flight`,
        value: times.plain / times[ours],
        unit: "×",
        atLeast: 0.95,
    }));
}
/** Ends one capability that has idle connections, a response in flight and a listener. */
async function useAndRevoke(scoped, url) {
    const { cap, revoke } = revocable(scoped);
    await once(net.createServer(cap).listen(0, HOST), "listening");
    await requesting(() => net.fetch(cap, url))(PER_CAPABILITY);
    const endless = (await net.fetch(cap, `${url}endless`)).text();
    revoke();
    await endless.catch((error) => {
        if (!(error instanceof CapError) && error.name !== "AbortError")
            throw error;
    });
}
async function leftOpen(scoped, url, server) {
    const revocations = REQUESTS / PER_CAPABILITY;
    for (let i = 0; i < revocations; i++)
        await useAndRevoke(scoped, url);
    await sleep(500);
    // An idle pooled socket is unreferenced and missing from this list, so the server counts those.
    const listeners = process.getActiveResourcesInfo().filter((r) => r === "TCPServerWrap").length;
    server.send("count");
    const sockets = await reply(server);
    return {
        name: "Sockets and listeners left open",
        detail: `${sockets} sockets, ${listeners} listeners after ${REQUESTS} requests and ${revocations} revocations`,
        value: sockets + listeners,
        unit: "",
        atMost: 0,
    };
}
export default async function suite() {
    const server = fork(new URL("../http-server.js", import.meta.url));
    try {
        const url = `http://${HOST}:${await reply(server)}/`;
        const scoped = testRoot().grant("net").within(hosts(HOST));
        // First, because the race leaves connections that nothing revokes.
        const left = await leftOpen(scoped, url, server);
        return [...(await throughput(scoped, url)), left];
    }
    finally {
        server.disconnect();
    }
}
