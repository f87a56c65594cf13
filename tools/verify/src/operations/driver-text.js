import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { findDriver } from "../catalog/drivers.js";
const STRING_OR_COMMENT = /"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`|\/\/.*|\/\*[\s\S]*?\*\//g;
/** The code of a spec's driver and of the files that it imports, less comments and strings. */
export function driverText(root, spec) {
    const files = new Set([findDriver(root, spec).source]);
    let code = "";
    for (const file of files) {
        if (!existsSync(file))
            throw new Error(`the driver of ${spec} needs ${file}, which is missing`);
        const text = readFileSync(file, "utf8");
        for (const [, path] of text.matchAll(/\bfrom "(\.[^"]*)\.js"/g))
            files.add(resolve(dirname(file), `${path}.ts`));
        code += text.replace(STRING_OR_COMMENT, (match) => (match.startsWith("`") ? match : " "));
    }
    return code;
}
/** A check of spelling only: mutation testing shows whether the call matters. */
export function names(code, operation, argument) {
    const path = operation.slice(operation.indexOf(":") + 1).replaceAll("$", "\\$&");
    const [owner = "", member] = path.split(".");
    const has = (pattern) => new RegExp(pattern).test(code);
    if (argument !== undefined) {
        const isSyncForm = member === `${argument}Sync` && has("\\}Sync`");
        return has(`\\b${owner}\\b`) && (member === argument || isSyncForm);
    }
    if (member === undefined)
        return has(`\\b${owner}[(<]|\\.${owner}\\b|instanceof ${owner}\\b`);
    const isMethod = /^[A-Z]/.test(owner);
    return has(`${isMethod ? "" : `\\b${owner}`}\\.${member}\\b`);
}
