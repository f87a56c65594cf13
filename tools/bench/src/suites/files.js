import { execFileSync } from "node:child_process";
import nodeFs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { dir, fs, limited } from "capward";
import { testRoot } from "capward/testing";
import { race, ratio } from "../measure.js";
const [KiB, MiB, GiB] = [2 ** 10, 2 ** 20, 2 ** 30];
// The package ships no declarations.
const SERVER = "@modelcontextprotocol/server-filesystem/dist/lib.js";
const server = (await import(SERVER));
// A shared loop is harmless here: one call through it is nothing beside a system call.
const awaiting = (read) => async (count) => {
    for (let i = 0; i < count; i++)
        await read();
};
const looping = (read) => (count) => {
    for (let i = 0; i < count; i++)
        read();
};
async function reading(top) {
    const unscoped = testRoot().grant("fs.read");
    const scoped = unscoped.within(dir(top));
    server.setAllowedDirectories([top]);
    const folder = join(top, "a", "b", "c", "d");
    nodeFs.mkdirSync(folder, { recursive: true });
    async function measure(size, count, rounds) {
        const path = join(folder, `${size}.bin`);
        nodeFs.writeFileSync(path, Buffer.alloc(size, "x"));
        const promised = {
            Node: awaiting(() => nodeFs.promises.readFile(path)),
            unscoped: awaiting(() => fs.readFile(unscoped, path)),
            scoped: awaiting(() => fs.readFile(scoped, path)),
            validatePath: awaiting(async () => nodeFs.promises.readFile(await server.validatePath(path))),
        };
        const sync = {
            Node: looping(() => nodeFs.readFileSync(path)),
            unscoped: looping(() => fs.readFileSync(unscoped, path)),
            scoped: looping(() => fs.readFileSync(scoped, path)),
        };
        return [await race(promised, count, rounds), await race(sync, count, rounds)];
    }
    // Many short turns, so that the median is one in which no buffers are collected.
    const [small, smallSync] = await measure(4 * KiB, 20, 1001);
    const [large, largeSync] = await measure(MiB, 1, 3001);
    return [
        ratio("`readFile`, 4 KiB, unscoped", small, "unscoped", "Node", { atMost: 1.05 }),
        ratio("`readFileSync`, 4 KiB, unscoped", smallSync, "unscoped", "Node", { atMost: 1.05 }),
        ratio("`readFile`, 4 KiB, scoped", small, "scoped", "Node", { atMost: 1.3 }),
        ratio("`readFile`, 4 KiB, against the MCP server", small, "scoped", "validatePath", {
            atMost: 1,
        }),
        ratio("`readFileSync`, 4 KiB, scoped", smallSync, "scoped", "Node", { atMost: 1.2 }),
        ratio("`readFile`, 1 MiB, scoped", large, "scoped", "Node", { atMost: 1.1 }),
        ratio("`readFileSync`, 1 MiB, scoped", largeSync, "scoped", "Node", { atMost: 1.1 }),
    ];
}
/** The other ways in which a small synchronous call goes, each against Node on the same path. */
async function otherWays(top) {
    const scoped = testRoot().grant("fs").within(dir(top));
    const excepting = testRoot()
        .grant("fs")
        .within(dir(top, { except: ["**/.env"] }));
    const budgeted = limited(scoped, { uses: 2 ** 30 }).cap;
    const relative = join("a", "b", "c", "d", "other.bin");
    const [path, link] = [join(top, relative), join(top, "link")];
    const data = Buffer.alloc(4 * KiB, "x");
    nodeFs.writeFileSync(path, data);
    nodeFs.symlinkSync(path, link);
    process.chdir(top);
    const read = (cap, at) => ({
        Node: looping(() => nodeFs.readFileSync(at)),
        scoped: looping(() => fs.readFileSync(cap, at)),
    });
    const ways = {
        "`readFileSync`, 4 KiB, by a relative path": read(scoped, relative),
        "`readFileSync`, 4 KiB, with `**/.env` excepted": read(excepting, path),
        "`readFileSync`, 4 KiB, with a budget": read(budgeted, path),
        "`readFileSync`, 4 KiB, through a link": read(scoped, link),
        "`appendFileSync`, 1 byte, scoped": {
            Node: looping(() => nodeFs.appendFileSync(path, "x")),
            scoped: looping(() => fs.appendFileSync(scoped, path, "x")),
        },
    };
    const figures = [];
    for (const [name, contenders] of Object.entries(ways))
        figures.push(ratio(name, await race(contenders, 20, 1001), "scoped", "Node", {}));
    return figures;
}
function peakWhileStreaming(top, size) {
    const path = join(top, `sparse-${size}`);
    nodeFs.writeFileSync(path, "");
    nodeFs.truncateSync(path, size);
    const script = fileURLToPath(new URL("../stream-peak.js", import.meta.url));
    const output = execFileSync(process.execPath, [script, path], { encoding: "utf8" });
    const { bytes, peak } = JSON.parse(output);
    if (bytes !== size)
        throw new Error(`Streamed ${bytes} bytes of ${size}.`);
    return peak;
}
function streaming(top) {
    const [short, long] = [peakWhileStreaming(top, 64 * MiB), peakWhileStreaming(top, GiB)];
    return {
        name: "Peak memory streaming 1 GiB, against 64 MiB",
        detail: `1 GiB ${Math.round(long / MiB)} MiB, 64 MiB ${Math.round(short / MiB)} MiB`,
        value: long / short,
        unit: "×",
        // Sixteen times the data; the margin is for when the collector happens to run.
        atMost: 1.25,
    };
}
export default async function suite() {
    const top = nodeFs.realpathSync(nodeFs.mkdtempSync(join(tmpdir(), "capward-bench-")));
    try {
        // First, because on Linux a child's peak starts at the size of the process that forked it.
        const memory = streaming(top);
        return [...(await reading(top)), ...(await otherWays(top)), memory];
    }
    finally {
        nodeFs.rmSync(top, { recursive: true, force: true });
    }
}
