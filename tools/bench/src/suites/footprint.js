import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "rolldown";
import { mean, race, duration } from "../measure.js";
const entry = (name) => fileURLToPath(import.meta.resolve(name));
const starting = (file) => () => execFileSync(process.execPath, [fileURLToPath(new URL(file, import.meta.url))]);
export default async function suite() {
    const times = await race({ bare: starting("../start/bare.js"), importing: starting("../start/importing.js") }, 1, 201, 
    // Starts fall into a fast and a slow group, and a median may land in either.
    (starts) => mean(starts.toSorted((a, b) => a - b).slice(0, -20)));
    const { output } = await build({
        input: entry("@capward/core"),
        write: false,
        output: { minify: true, comments: false },
    });
    const { code } = output[0];
    return [
        {
            name: "Importing `capward`, over a bare start",
            detail: `${duration(times.importing)} and ${duration(times.bare)}`,
            value: (times.importing - times.bare) / 1e6,
            unit: "ms",
        },
        {
            name: "`core`, minified and gzipped",
            detail: `${gzipSync(code, { level: 9 }).length} bytes, from ${code.length}`,
            value: gzipSync(code, { level: 9 }).length / 1000,
            unit: "kB",
        },
    ];
}
