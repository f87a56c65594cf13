import { existsSync, readdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { project, ROOT, runWith } from "./folder.js";
/** Runs the tests of every package on another major version of Node, which npm supplies. */
export function testOnNode(directory, major) {
    const name = `node-${process.platform}-${process.arch}`;
    const node = join(project(directory, `${name}@${major}`), "node_modules", name, "bin/node");
    const env = { PATH: dirname(node) + delimiter + process.env["PATH"] };
    for (const layer of readdirSync(join(ROOT, "packages"))) {
        const cwd = join(ROOT, "packages", layer);
        if (existsSync(join(cwd, "test")))
            runWith(env, cwd, node, join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "--testTimeout=120000");
    }
}
