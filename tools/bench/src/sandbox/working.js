// Each child reads the clock itself, so these figures leave out the cost of starting it.
import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { sandbox } from "capward";
import { median, notRun, race, ratio } from "../measure.js";
import { grant } from "./grant.js";
import { COMMAND } from "./starting.js";
const run = promisify(execFile);
const ROUNDS = 21;
const FILES = 5000;
const DOWNLOAD = 256 * 2 ** 20;
async function raceInside(children, amount) {
    const entries = Object.entries(children).map(([name, child]) => {
        const times = [];
        async function turn() {
            const [seconds = NaN, done] = String((await child()).stdout)
                .split(" ")
                .map(Number);
            if (done !== amount)
                throw new Error(`${name} did ${done} of ${amount}.`);
            times.push(seconds * 1e9);
        }
        return { name, times, turn };
    });
    await race(Object.fromEntries(entries.map(({ name, turn }) => [name, turn])), 1, ROUNDS);
    const medians = entries.map(({ name, times }) => [name, median(times.slice(-ROUNDS))]);
    return Object.fromEntries(medians);
}
const SEARCH = `export LC_ALL=C
start=\${EPOCHREALTIME/./}
count=$(grep -rl needle tree | wc -l)
echo "$((\${EPOCHREALTIME/./} - start))e-6 $count"`;
/** `work` must be the working directory. */
export async function searching(work, peer) {
    const text = `${"a line of a source file, of about the usual length\n".repeat(80)}needle\n`;
    for (let i = 0; i < FILES; i++) {
        const folder = join(work, "tree", `${i % 10}`, `${i % 250}`);
        mkdirSync(folder, { recursive: true });
        writeFileSync(join(folder, `${i}.txt`), text);
    }
    writeFileSync(join(work, ".env"), "TOKEN=none\n");
    writeFileSync(join(work, "search.sh"), SEARCH);
    const [whole, excepting] = [grant(work), grant(work, { except: ["**/.env"] })];
    const children = {
        unconfined: () => run("bash", ["search.sh"]),
        confined: () => sandbox.execFile(whole, "bash", ["search.sh"]),
        excepting: () => sandbox.execFile(excepting, "bash", ["search.sh"]),
        "capward run": () => run(process.execPath, [COMMAND, "run", "--write", ".", "--", "bash", "search.sh"]),
    };
    const theirs = typeof peer === "string" ? {} : { srt: () => peer.byLibrary("bash search.sh") };
    const times = await raceInside({ ...children, ...theirs }, FILES);
    const name = "`grep -r` over 5,000 files, start left out";
    const byPeer = "The same under sandbox-runtime, with no exception";
    return [
        ratio(name, times, "confined", "unconfined", { atMost: 1.1 }),
        ratio("The same with `**/.env` excepted", times, "excepting", "unconfined", { atMost: 2 }),
        ratio("The same under `capward run`, with no exception", times, "capward run", "unconfined", {}),
        typeof peer === "string" ? notRun(byPeer, peer) : ratio(byPeer, times, "srt", "unconfined", {}),
    ];
}
export async function downloading(work) {
    const name = "Downloading 256 MiB over loopback, start left out";
    if (spawnSync("curl", ["--version"]).error)
        return notRun(name, "curl is not installed");
    const body = Buffer.alloc(DOWNLOAD, "x");
    const server = createServer((_request, response) => response.end(body)).listen(0, "127.0.0.1");
    await once(server, "listening");
    try {
        const address = `127.0.0.1:${server.address().port}`;
        const cap = grant(work, { server: address });
        const report = ["-w", "%{time_total} %{size_download}"];
        const args = ["-qsS", "--noproxy", "*", "-o", "/dev/null", ...report, `http://${address}/`];
        const times = await raceInside({ unconfined: () => run("curl", args), confined: () => sandbox.execFile(cap, "curl", args) }, DOWNLOAD);
        // The target is no cost; the margin is for the noise between turns.
        return ratio(name, times, "confined", "unconfined", { atMost: 1.05 });
    }
    finally {
        server.close();
    }
}
