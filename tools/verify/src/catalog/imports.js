import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
// Comments and strings are matched too, so that a `from` inside one is passed over.
const FROM = /\/\/.*|\/\*[\s\S]*?\*\/|"[^"]*"|\bfrom(?:\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*"([^"\n]+)"/g;
/** These files and all that they import, however indirectly. Some may not exist. */
export function withImports(starts) {
    const files = new Set(starts);
    for (const importer of files) {
        if (!existsSync(importer))
            continue;
        for (const [, path] of readFileSync(importer, "utf8").matchAll(FROM)) {
            if (path !== undefined)
                files.add(resolve(dirname(importer), `${path}.qnt`));
        }
    }
    return [...files];
}
/** The text with no `from "file"`, for a file that holds the imported modules itself. */
export function withoutPaths(text) {
    return text.replace(FROM, (match, path) => (path === undefined ? match : ""));
}
