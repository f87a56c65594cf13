// Lets one built module be loaded anew, by putting a module of live bindings in its place.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";

type Reloads = Record<string, ((query: string) => Promise<unknown>) | undefined>;

const builtPath = (sandbox: string, file: string): string =>
  join(sandbox, "packages", file.replace("/src/", "/dist/").replace(/\.ts$/, ".js"));

export function makeReloadable(sandbox: string, file: string): void {
  const path = builtPath(sandbox, file);
  const declared = readFileSync(path, "utf8").matchAll(/^export (?:function|const) (\w+)/gm);
  const names = `{ ${Array.from(declared, ([, name]) => name).join(", ")} }`;
  const real = path.replace(/\.js$/, ".real.js");
  const specifier = JSON.stringify(`./${basename(real)}`);
  renameSync(path, real);
  writeFileSync(
    path,
    `import * as first from ${specifier};
export let ${names} = first;
(globalThis.__reloads__ ??= {})[import.meta.url] = async (query) =>
  (${names} = await import(${specifier} + query));`,
  );
}

let copies = 0;

export async function reload(sandbox: string, file: string): Promise<void> {
  const reloads = Reflect.get(globalThis, "__reloads__") as Reloads | undefined;
  await reloads?.[pathToFileURL(builtPath(sandbox, file)).href]?.(`?copy=${++copies}`);
}
