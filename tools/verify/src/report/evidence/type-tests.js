import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
const ACCEPTS = /(?<!\/\/.*)\bexpect(Type|Assignable)\s*[<(]/g;
const REJECTS = /^\s*\/\/\s*@ts-expect-error\b|(?<!\/\/.*)\bexpect(Error|NotType|NotAssignable)\s*[<(]/gm;
/** Counts the assertions in each `packages/<name>/test-d` file. It does not run them. */
export function readTypeTests(layout) {
    const packages = join(layout.root, "packages");
    return readdirSync(packages)
        .filter((name) => existsSync(join(packages, name, "test-d")))
        .flatMap((name) => readdirSync(join(packages, name, "test-d")).map((file) => `${name}/test-d/${file}`))
        .filter((file) => file.endsWith(".test-d.ts"))
        .sort()
        .map((file) => {
        const text = readFileSync(join(packages, file), "utf8");
        return {
            file,
            accepted: text.match(ACCEPTS)?.length ?? 0,
            rejected: text.match(REJECTS)?.length ?? 0,
        };
    });
}
