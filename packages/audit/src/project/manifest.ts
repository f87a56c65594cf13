import { existsSync } from "node:fs";
import { join } from "node:path";
import { jsonc } from "../libraries.js";
import { readJson } from "./json.js";
import { readText, reasonOf } from "./read-text.js";

/** What the audit needs of a package.json. Fields of the wrong type count as absent. */
export interface Manifest {
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly dependencies: readonly string[];
  readonly devDependencies: readonly string[];
  readonly bins: readonly string[];
  /** The files that `main` and `exports` name. */
  readonly targets: readonly string[];
  readonly installScripts: readonly string[];
  /** The command of each install script. */
  readonly commands: ReadonlyMap<string, string>;
  /** The version or range of each optional dependency. */
  readonly optional: ReadonlyMap<string, string>;
  /** Whether it installs only on some `os`, `cpu` or `libc`. */
  readonly isForPlatform: boolean;
  /** Why it could not be read. */
  readonly problem: string | undefined;
}

function fields(value: unknown): Map<string, unknown> {
  return new Map(typeof value === "object" && value !== null ? Object.entries(value) : []);
}

function text(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

function textsIn(value: unknown): string[] {
  const all = new Set([value]);
  for (const each of all) for (const inner of fields(each).values()) all.add(inner);
  return [...all].filter((each) => typeof each === "string");
}

export function readManifest(directory: string): Manifest {
  const path = join(directory, "package.json");
  let json = fields(undefined);
  let problem: string | undefined;
  try {
    if (existsSync(path)) json = fields(readJson(path));
  } catch (error) {
    problem = reasonOf(error);
  }
  // A name such as "../.." would lead the walk out of node_modules.
  const names = (field: string): string[] =>
    [...fields(json.get(field)).keys()].filter((name) =>
      /^(@[^/\\]+\/)?[^./\\][^/\\]*$/.test(name),
    );
  const scripts = fields(json.get("scripts"));
  const commands = new Map(
    ["preinstall", "install", "postinstall"].flatMap((name) => {
      const command = text(scripts.get(name));
      return command === undefined ? [] : [[name, command] as const];
    }),
  );
  const ranges = fields(json.get("optionalDependencies"));
  const bin = json.get("bin");
  return {
    name: text(json.get("name")),
    version: text(json.get("version")),
    dependencies: ["dependencies", "optionalDependencies", "peerDependencies"].flatMap(names),
    devDependencies: names("devDependencies"),
    targets: textsIn([json.get("main"), json.get("exports")]),
    bins: [bin, ...fields(bin).values()].filter((value) => typeof value === "string"),
    installScripts: [...commands.keys()],
    commands,
    optional: new Map(
      names("optionalDependencies").map((name) => [name, text(ranges.get(name)) ?? "*"]),
    ),
    isForPlatform: ["os", "cpu", "libc"].some((field) => json.has(field)),
    problem,
  };
}

/** Where each script stands in a package.json. Of two with one name the last counts, as in npm. */
export function scriptPositions(path: string): Map<string, { line: number; column: number }> {
  const positions = new Map<string, { line: number; column: number }>();
  let depth = 0;
  let field = "";
  try {
    jsonc().visit(readText(path), {
      onObjectBegin: () => {
        depth++;
      },
      onObjectEnd: () => {
        depth--;
      },
      onObjectProperty(name, _offset, _length, line, column) {
        if (depth === 1) field = name;
        if (depth === 2 && field === "scripts")
          positions.set(name, { line: line + 1, column: column + 1 });
      },
    });
  } catch {
    // Nesting too deep for this parser costs the position, not the finding.
  }
  return positions;
}
