import { fork } from "node:child_process";
import { once } from "node:events";
import { Agent, get } from "node:http";
import { confinedAgent, hosts, revocable } from "capward";
import { testRoot } from "capward/testing";
import { duration, mean, race, ratio } from "../measure.js";
const HOST = "127.0.0.1";
function send(agent, port) {
    return new Promise((resolve, reject) => {
        get({ host: HOST, port, agent }, (response) => {
            let body = "";
            response.setEncoding("utf8").on("data", (chunk) => (body += chunk));
            response.on("end", () => (body === "hello" ? resolve() : reject(new Error(body))));
        }).on("error", reject);
    });
}
/** One request at a time. `processor` gets this process's nanoseconds for one, in each turn. */
function requesting(agent, port, processor) {
    return async (count) => {
        const before = process.cpuUsage();
        for (let i = 0; i < count; i++)
            await send(agent, port);
        const { user, system } = process.cpuUsage(before);
        processor.push(((user + system) * 1000) / count);
    };
}
export default async function suite() {
    const server = fork(new URL("../http-server.js", import.meta.url));
    try {
        const [port] = (await once(server, "message"));
        const scoped = testRoot().grant("net.connect").within(hosts(HOST));
        const spent = { node: [], scoped: [], "scoped and revocable": [] };
        const rounds = 301;
        const times = await race({
            // The options of Node's global agent, which are also ours.
            node: requesting(new Agent({ keepAlive: true, timeout: 5000 }), port, spent.node),
            scoped: requesting(confinedAgent(scoped), port, spent.scoped),
            "scoped and revocable": requesting(confinedAgent(revocable(scoped).cap), port, spent["scoped and revocable"]),
        }, 100, rounds, mean);
        const processor = (name) => mean(spent[name].slice(-rounds));
        return ["scoped", "scoped and revocable"].flatMap((ours) => {
            const name = `A keep-alive request against Node's agent, ${ours}`;
            return [
                ratio(name, times, ours, "node", { atMost: 1.1 }),
                {
                    name: `${name}: the client's processor time`,
                    detail: `${duration(processor(ours))}, node ${duration(processor("node"))}`,
                    value: processor(ours) / processor("node"),
                    unit: "×",
                },
            ];
        });
    }
    finally {
        server.disconnect();
    }
}
