// Lets one built module be loaded anew, by putting a module of live bindings in its place.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
const builtPath = (sandbox, file) => join(sandbox, "packages", file.replace("/src/", "/dist/").replace(/\.ts$/, ".js"));
export function makeReloadable(sandbox, file) {
    const path = builtPath(sandbox, file);
    const declared = readFileSync(path, "utf8").matchAll(/^export (?:function|const) (\w+)/gm);
    const names = `{ ${Array.from(declared, ([, name]) => name).join(", ")} }`;
    const real = path.replace(/\.js$/, ".real.js");
    const specifier = JSON.stringify(`./${basename(real)}`);
    renameSync(path, real);
    writeFileSync(path, `import * as first from ${specifier};
export let ${names} = first;
(globalThis.__reloads__ ??= {})[import.meta.url] = async (query) =>
  (${names} = await import(${specifier} + query));`);
}
let copies = 0;
export async function reload(sandbox, file) {
    const reloads = Reflect.get(globalThis, "__reloads__");
    await reloads?.[pathToFileURL(builtPath(sandbox, file)).href]?.(`?copy=${++copies}`);
}
