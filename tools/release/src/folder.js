import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export function run(cwd, program, ...args) {
    return runWith({}, cwd, program, ...args);
}
export function runWith(more, cwd, program, ...args) {
    const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, ...more };
    return execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}
export function npm(cwd, ...args) {
    const cli = process.env["npm_execpath"];
    if (cli === undefined)
        throw new Error("Run this through `npm run smoke`.");
    return run(cwd, process.execPath, cli, ...args);
}
/** A new project with nothing but these packages. */
export function project(directory, ...packages) {
    mkdirSync(directory, { recursive: true });
    writeFileSync(join(directory, "package.json"), '{ "name": "user", "type": "module" }');
    npm(directory, "install", "--no-audit", "--no-fund", "--prefer-offline", ...packages);
    return directory;
}
/** Packs a package, and gives its tarball with those of the layers that it depends on. */
export function tarballs(into, name, packed) {
    const directory = join(ROOT, "packages", name);
    const file = packed.get(name) ??
        join(into, npm(directory, "pack", "--silent", "--pack-destination", into).trim());
    packed.set(name, file);
    const { dependencies = {} } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
    const layers = Object.keys(dependencies).flatMap((each) => /^@capward\/(.*)/.exec(each)?.[1] ?? []);
    return [...new Set([file, ...layers.flatMap((layer) => tarballs(into, layer, packed))])];
}
