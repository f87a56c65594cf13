import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ownerOf } from "./catalog/drivers.js";
/**
 * The layout of the repository that holds `start`.
 *
 * @example
 * const graph = readFileSync(findLayout().graph("lattice", "latticeSmall"), "utf8");
 */
export function findLayout(start = process.cwd()) {
    let root = resolve(start);
    while (!hasWorkspaces(root)) {
        if (root === dirname(root))
            throw new Error(`no package.json with workspaces at or above ${start}`);
        root = dirname(root);
    }
    const traces = join(root, "traces");
    const build = join(root, "build");
    return {
        root,
        specs: join(root, "specs"),
        traces,
        build,
        tracesOf: (spec) => join(traces, spec),
        buildOf: (spec) => join(build, "specs", spec),
        graph: (spec, module) => join(build, "specs", spec, `${module}.graph.json`),
        result: (spec) => join(build, "specs", spec, "result.json"),
        standalone: (spec, module) => join(build, "standalone", spec, `${module}.qnt`),
        replay: (spec) => join(ownerOf(root, spec) ?? root, "build/replay", `${spec}.json`),
    };
}
function hasWorkspaces(directory) {
    const file = join(directory, "package.json");
    return existsSync(file) && "workspaces" in Object(JSON.parse(readFileSync(file, "utf8")));
}
