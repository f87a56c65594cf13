// A private copy of the packages that have drivers, in which source can be changed and built.
import { cpSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { packagesWithDrivers } from "../catalog/drivers.js";
import { findLayout } from "../layout.js";
import { compile } from "../replay/processes.js";
export const ROOT = findLayout(import.meta.dirname).root;
const PACKAGES = packagesWithDrivers(ROOT).map((directory) => basename(directory));
export function copyInto(sandbox) {
    const parts = PACKAGES.flatMap((name) => ["src", "drivers", "package.json", "tsconfig.json"].map((part) => join("packages", name, part)));
    for (const part of ["tsconfig.base.json", "tsconfig.drivers.json", ...parts])
        cpSync(join(ROOT, part), join(sandbox, part), {
            recursive: true,
            filter: (path) => basename(path) !== "dist",
        });
}
/** Emits without checking types, which changed code need not satisfy. */
export function emit(project) {
    compile(project, "--noCheck", "--declaration", "false");
}
/** The sandbox lies inside the repository, so all but these packages resolve to the real install. */
export function build(sandbox) {
    mkdirSync(join(sandbox, "node_modules/@capward"), { recursive: true });
    for (const name of PACKAGES) {
        const copy = join(sandbox, "packages", name);
        symlinkSync(copy, join(sandbox, "node_modules/@capward", name), "junction");
        const own = join("packages", name, "node_modules");
        if (existsSync(join(ROOT, own)))
            symlinkSync(join(ROOT, own), join(sandbox, own), "junction");
        emit(copy);
        emit(join(copy, "drivers"));
    }
}
