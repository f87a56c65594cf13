// What the tsconfig.json and package.json around a file say about its imports.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { readJson } from "./json.js";
import { follow } from "./paths.js";

type Fields = Readonly<Record<string, unknown>>;

const fields = (value: unknown): Fields =>
  typeof value === "object" && value !== null ? (value as Fields) : {};
const texts = (value: unknown): string[] =>
  [value].flat().filter((each) => typeof each === "string");

/** A script that hands TypeScript to Node itself, with no loader to compile it. */
const RUNS_ON_NODE = /\bnode(?![^&|;]* (-r|--require|--import|--loader)\b) [^&|;]*\.[cm]?ts\b/;

function nearest(directory: string, name: string): string | undefined {
  const path = join(directory, name);
  if (existsSync(path)) return path;
  return dirname(directory) === directory ? undefined : nearest(dirname(directory), name);
}

function configAt(from: string, name: string): string {
  const paths = [name, `${name}.json`, `${name}/tsconfig.json`];
  for (const path of paths) {
    const target = follow(resolve(dirname(from), path));
    if (target?.isDirectory === false) return target.path;
  }
  for (const path of paths) {
    try {
      const found = createRequire(from).resolve(path);
      if (found.endsWith(".json")) return found;
    } catch {
      // The next spelling may be the one.
    }
  }
  throw new Error(`${name} is not found`);
}

function optionsOf(path: string, within: readonly string[] = []): Fields {
  if (within.includes(path) || within.length > 8) throw new Error(`${path} extends itself`);
  const config = fields(readJson(path));
  const bases = texts(config["extends"]).map((name) =>
    optionsOf(configAt(path, name), [...within, path]),
  );
  return Object.assign({}, ...bases, fields(config["compilerOptions"])) as Fields;
}

/** A config's options, and those of the configs that it refers to. `undefined` if any is unreadable. */
function readConfigs(path: string): Fields[] | undefined {
  try {
    const others = Object.values(fields(fields(readJson(path))["references"]))
      .flatMap((reference) => texts(fields(reference)["path"]))
      .map((name) => configAt(path, name))
      .filter((other) => dirname(other) === dirname(path));
    return [path, ...others].map((each) => optionsOf(each));
  } catch {
    return undefined;
  }
}

function keeps(options: Fields): boolean {
  return (
    ["verbatimModuleSyntax", "preserveValueImports", "erasableSyntaxOnly"].some(
      (name) => options[name] === true,
    ) || /^(preserve|error)$/i.test(texts(options["importsNotUsedAsValues"]).join())
  );
}

function mapped(paths: Fields, specifier: string): string[] {
  return Object.entries(paths).flatMap(([pattern, targets]) => {
    const [before = "", after] = pattern.split("*");
    if (after === undefined) return pattern === specifier ? texts(targets) : [];
    if (!specifier.startsWith(before) || !specifier.endsWith(after)) return [];
    const middle = specifier.slice(before.length, specifier.length - after.length);
    return texts(targets).map((target) => target.replace("*", () => middle));
  });
}

export class Surroundings {
  readonly #configs = new Map<string, Fields[] | undefined>();
  readonly #manifests = new Map<string, Fields>();

  /** Whether an import that is used for types alone still loads. In doubt, it does. */
  keepsImports(path: string, hasDecorators: boolean): boolean {
    const configs = this.#configsFor(path);
    return (
      configs === undefined ||
      configs.some((each) => keeps(each) || (hasDecorators && each["emitDecoratorMetadata"])) ||
      texts(Object.values(fields(this.#manifestFor(path)["scripts"]))).some((script) =>
        RUNS_ON_NODE.test(script),
      )
    );
  }

  /** What a compiler or a bundler may put in the specifier's place. */
  aliasesOf(path: string, specifier: string): string[] {
    const manifest = this.#manifestFor(path);
    return [
      ...(this.#configsFor(path) ?? []).flatMap((each) => mapped(fields(each["paths"]), specifier)),
      ...["browser", "alias"].flatMap((field) => mapped(fields(manifest[field]), specifier)),
    ];
  }

  #configsFor(path: string): Fields[] | undefined {
    const directory = dirname(path);
    if (!this.#configs.has(directory)) {
      const config = nearest(directory, "tsconfig.json");
      if (config && !this.#configs.has(config)) this.#configs.set(config, readConfigs(config));
      this.#configs.set(directory, config ? this.#configs.get(config) : []);
    }
    return this.#configs.get(directory);
  }

  #manifestFor(path: string): Fields {
    const directory = dirname(path);
    let manifest = this.#manifests.get(directory);
    if (manifest) return manifest;
    try {
      const file = nearest(directory, "package.json");
      manifest = file ? fields(readJson(file)) : {};
    } catch {
      // It is reported as skipped.
      manifest = {};
    }
    this.#manifests.set(directory, manifest);
    return manifest;
  }
}
