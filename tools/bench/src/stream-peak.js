// Streams one file under a scope and prints the peak memory. A peak belongs to a whole process, so
// each size needs its own.
import { dirname } from "node:path";
import { dir, fs } from "capward";
import { testRoot } from "capward/testing";
const path = process.argv[2];
if (path === undefined)
    throw new Error("Name the file to stream.");
const cap = testRoot()
    .grant("fs.read")
    .within(dir(dirname(path)));
let bytes = 0;
for await (const chunk of fs.createReadStream(cap, path))
    bytes += chunk.length;
process.stdout.write(JSON.stringify({ bytes, peak: process.resourceUsage().maxRSS * 1024 }));
