// `npm start [-- DIR]`: the library, the sandbox, the audit and a spec, each at work on something real.
import { spawnSync } from "node:child_process";
import { join, relative, resolve } from "node:path";
import { findLayout } from "../layout.js";
import { showTraces } from "./trace.js";
const { root, specs } = findLayout(import.meta.dirname);
const facade = join(root, "packages/capward");
const given = process.argv[2] === undefined ? undefined : resolve(process.argv[2]);
const audited = given ?? join(facade, "examples/upload-service-plain");
let part = 0;
function heading(text) {
    console.log(`${part > 0 ? "\n" : ""}== ${++part}. ${text}\n`);
}
function run(file, ...args) {
    const { status } = spawnSync(process.execPath, [join(facade, file), ...args], {
        stdio: "inherit",
    });
    if (status !== 0)
        process.exit(status ?? 1);
}
heading("A capability that reads one directory, and what it refuses");
run("examples/dist/tour.js", given ?? specs);
heading("The same kind of capability, enforced on a shell by the kernel");
run("examples/dist/confined-child.js");
heading(`The audit: what ${given ? "code in that directory" : "a plain Node service"} can do without one`);
if (!given)
    console.log(`$ capward audit ${relative(root, audited)}\n`);
run("bin/capward.js", "audit", audited);
heading("The formal spec, replayed against the code");
await showTraces(root);
console.log("\nNext: the guide in docs/README.md, or `npm test` to run every check.");
