// What a package.json says about where a package starts.
import { join } from "node:path";
import { readJson } from "../project/json.js";

export interface Declared {
  /** From `main`, `module` and `exports`. A path may hold a `*`. */
  readonly exported: readonly string[];
  /** What a bundler takes in place of those for a browser. */
  readonly browser: readonly string[];
  /** Each program's file, by its name. */
  readonly bins: ReadonlyMap<string, string>;
  readonly scripts: ReadonlyMap<string, string>;
  readonly dependencies: readonly string[];
  readonly devDependencies: readonly string[];
}

function entries(value: unknown): [string, unknown][] {
  return typeof value === "object" && value !== null ? Object.entries(value) : [];
}

function texts(value: unknown): Map<string, string> {
  return new Map(entries(value).filter((pair): pair is [string, string] => isText(pair[1])));
}

function isText(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

/** The paths in a tree of conditions; with `only`, those below that condition. */
function targets(tree: unknown, only?: string): string[] {
  const found: string[] = [];
  const queue: [unknown, boolean][] = [[tree, only === undefined]];
  for (const [value, isWanted] of queue) {
    if (isWanted && isText(value)) found.push(value);
    for (const [key, inner] of entries(value))
      if (key !== "types") queue.push([inner, isWanted || key === only]);
  }
  return found;
}

function manifestIn(directory: string): unknown {
  try {
    return readJson(join(directory, "package.json"));
  } catch {
    // The inventory reports one that is broken. Either way it declares nothing.
    return undefined;
  }
}

export function readDeclared(directory: string, name: string): Declared {
  const json = new Map(entries(manifestIn(directory)));
  const names = (field: string): string[] => [...texts(json.get(field)).keys()];
  const bin = json.get("bin");
  return {
    exported: targets(["main", "module", "exports"].map((field) => json.get(field))),
    browser: [...targets(json.get("browser")), ...targets(json.get("exports"), "browser")],
    bins: texts(isText(bin) ? { [name.replace(/^@.*\//, "")]: bin } : bin),
    scripts: texts(json.get("scripts")),
    dependencies: ["dependencies", "optionalDependencies", "peerDependencies"].flatMap(names),
    devDependencies: names("devDependencies"),
  };
}
