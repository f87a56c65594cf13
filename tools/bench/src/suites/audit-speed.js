import { execFileSync } from "node:child_process";
import { linkSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync, } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { CLI, installCorpus } from "../audit/corpus.js";
import { timedAudit } from "../audit/run.js";
import { duration, heapAfterCollection, median, notRun, race } from "../measure.js";
const tofu = createRequire(import.meta.url)("lavamoat-tofu");
function filesIn(directory) {
    const entries = readdirSync(directory, { recursive: true, withFileTypes: true });
    return entries
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name));
}
/** What LavaMoat does with each module to make a policy. */
function timeTofu(files) {
    const [start, used] = [performance.now(), process.cpuUsage()];
    let bytes = 0;
    for (const file of files) {
        const text = readFileSync(file, "utf8");
        bytes += text.length;
        try {
            const ast = tofu.parse(text, {
                sourceType: "unambiguous",
                allowReturnOutsideFunction: true,
                errorRecovery: true,
            });
            for (const inspect of [tofu.inspectGlobals, tofu.inspectRequires, tofu.inspectEsmImports])
                inspect(ast);
        }
        catch {
            // A file that it gives up on only makes it faster.
        }
    }
    const { user, system } = process.cpuUsage(used);
    return { seconds: (performance.now() - start) / 1000, processor: (user + system) / 1e6, bytes };
}
const TURNS = 7;
const IN_PROCESSOR_TIME = "The same in processor time";
/** A whole audit, then a share of the files for tofu, and so on: a busy machine slows both alike. */
async function takeTurns(corpus, scripts) {
    const runs = [];
    const peer = { seconds: 0, processor: 0, bytes: 0 };
    for (let turn = 0; turn < TURNS; turn++) {
        runs.push(await timedAudit(corpus, "--include-deps"));
        const { seconds, processor, bytes } = timeTofu(scripts.filter((_, i) => i % TURNS === turn));
        peer.seconds += seconds;
        peer.processor += processor;
        peer.bytes += bytes;
        // Else collecting tofu's garbage would go on beside the next audit.
        heapAfterCollection();
    }
    const seconds = median(runs.map((run) => run.seconds));
    const processor = median(runs.map((run) => run.processor));
    return { ours: { seconds, processor, peak: Math.max(...runs.map((run) => run.peak)) }, peer };
}
async function tenTimes(corpus, files) {
    const top = mkdtempSync(`${corpus}-`);
    try {
        for (let copy = 0; copy < 10; copy++) {
            for (const file of files) {
                const linked = join(top, String(copy), relative(corpus, file));
                mkdirSync(dirname(linked), { recursive: true });
                linkSync(file, linked);
            }
        }
        return (await timedAudit(top, "--include-deps")).seconds;
    }
    finally {
        rmSync(top, { recursive: true });
    }
}
async function smallProject() {
    const top = mkdtempSync(join(tmpdir(), "capward-bench-"));
    try {
        for (let i = 0; i < 100; i++) {
            const functions = Array.from({ length: 20 }, (_, n) => `export function f${n}(path: string): number {\n  const text = readFileSync(path, "utf8");\n  return next(text.trim()) + ${n};\n}\n`);
            writeFileSync(join(top, `${i}.ts`), `import { readFileSync } from "node:fs";\nimport { f0 as next } from "./${(i + 1) % 100}.js";\n${functions.join("")}`);
        }
        const node = (...args) => () => execFileSync(process.execPath, args);
        return await race({ audit: node(CLI, "audit", top), bare: node("--eval", "0") }, 1, 31);
    }
    finally {
        rmSync(top, { recursive: true });
    }
}
export default async function suite() {
    const corpus = installCorpus();
    const files = filesIn(corpus);
    const scripts = files.filter((file) => /\.[cm]?js$/.test(file));
    const { ours, peer } = await takeTurns(corpus, scripts);
    const [small, large] = [await smallProject(), await tenTimes(corpus, files)];
    const s = (seconds) => `${seconds.toFixed(1)} s`;
    return [
        {
            name: "lavamoat-tofu against the audit",
            detail: `tofu ${s(peer.seconds)}, audit ${s(ours.seconds)}; ${scripts.length} files, ${Math.round(peer.bytes / 1e6)} MB`,
            value: peer.seconds / ours.seconds,
            unit: "×",
            atLeast: 8,
        },
        Number.isNaN(ours.processor)
            ? notRun(IN_PROCESSOR_TIME, "it needs /proc")
            : {
                name: IN_PROCESSOR_TIME,
                detail: `tofu ${s(peer.processor)}, audit ${s(ours.processor)}; user and system, child processes included`,
                value: peer.processor / ours.processor,
                unit: "×",
            },
        {
            name: "The audit's peak memory",
            detail: "all its processes together",
            value: ours.peak / 1e6,
            unit: "MB",
            atMost: 1000,
        },
        {
            name: "The audit of ten copies against one",
            detail: `${s(large)} and ${s(ours.seconds)}`,
            value: large / ours.seconds,
            unit: "×",
            atMost: 11,
        },
        {
            name: "The audit of a 100-file project",
            detail: `2,000 findings; it includes a bare start of ${duration(small.bare)}`,
            value: small.audit / 1e9,
            unit: "s",
            atMost: 0.5,
        },
    ];
}
