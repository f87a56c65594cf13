import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { withImports } from "../catalog/imports.js";
const require = createRequire(import.meta.url);
/** A hash of the contents of files, in order. It does not depend on where they are. */
export function digest(files) {
    const hash = createHash("sha256");
    for (const file of files) {
        const bytes = existsSync(file) ? readFileSync(file) : undefined;
        hash.update(`${bytes?.length}:`).update(bytes ?? "");
    }
    return hash.digest("hex");
}
/** Changes with the code here that checks specs, the checker's build or Quint's version. */
export function toolsDigest() {
    const builds = [
        ...["apalache", "catalog", "check", "run"].map((name) => join(import.meta.dirname, "..", name)),
        dirname(require.resolve("@capward/checker")),
    ];
    const scripts = builds.flatMap((directory) => readdirSync(directory, { recursive: true, encoding: "utf8" })
        .filter((file) => file.endsWith(".js"))
        .sort()
        .map((file) => join(directory, file)));
    return digest([...scripts, require.resolve("@informalsystems/quint/package.json")]);
}
/** Changes with a spec, its instances, its twins or anything that they import. */
export function specDigest(root, entry) {
    const sources = [entry.source, entry.instancesSource, entry.twinsSource];
    return digest(withImports(sources.map((source) => join(root, source))));
}
