// What is mutated, and which specs are replayed against it.
import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { ROOT } from "./sandbox.js";

/** Files and folders under `packages/`. */
const MUTATED = [
  "core/src/",
  "runtime/src/",
  "threads/src/",
  "typestate/src/machine/engine.ts",
  "typestate/src/machine/handle.ts",
  "std/src/env/scopes.ts",
  "std/src/fs/scopes.ts",
  "std/src/fs/path-scope.ts",
  "std/src/fs/worker-files.ts",
  "std/src/fs/paths/",
  "std/src/fs/resolve/located.ts",
  "std/src/net/scopes.ts",
  "std/src/net/hosts/",
  "std/src/subprocess/scopes.ts",
];
const LEFT_ALONE = [
  // The back door and `smallestGrant` decide nothing.
  "core/src/unchecked.ts",
  "runtime/src/log/smallest-grant.ts",
  // These spell the name that a call acts on, so a mutant could remove a file that is not the replay's.
  "std/src/fs/paths/plain-name.ts",
  "std/src/fs/paths/text.ts",
];

/** `rules.ts` spells names too, so its mutants meet only the specs that change no file through it. */
export function mayReplay(spec: string, file: string): boolean {
  return (
    file !== "std/src/fs/paths/rules.ts" ||
    ["pathRules", "patterns", "scopeCorners", "grants"].includes(spec)
  );
}

/**
 * These remember answers, or are mostly constants, and keep no state that others need. Each is
 * loaded anew for every replay of its mutants, while the rest stays loaded.
 */
export const RELOADED: readonly string[] = [
  "core/src/permissions/names.ts",
  "std/src/fs/paths/rules.ts",
  "std/src/net/hosts/host.ts",
];

/** These do nothing but word messages. The second score leaves them out. */
export const WORDING: readonly string[] = ["core/src/capability/describe.ts"];

/** Specs of code that is not mutated. They are not replayed, so no mutant reaches what they open. */
export const UNRELATED: readonly string[] = [
  "witnesses",
  "regions",
  "filePermissions",
  "fileLife",
  "openings",
  "resources",
  "confinement",
  "processTree",
  "killedChild",
  "cluster",
];

export function mutatedFiles(): string[] {
  const names = new Set(MUTATED.map((path) => path.slice(0, path.indexOf("/"))));
  const sources = [...names].flatMap((name) =>
    readdirSync(join(ROOT, "packages", name, "src"), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => `${name}/src/${file.replaceAll(sep, "/")}`),
  );
  for (const path of [...MUTATED, ...LEFT_ALONE, ...RELOADED, ...WORDING])
    if (!sources.some((file) => file.startsWith(path)))
      throw new Error(`packages/${path} has gone. Update tools/verify/src/mutation/subjects.ts.`);
  return sources
    .filter((file) => MUTATED.some((path) => file.startsWith(path)) && !LEFT_ALONE.includes(file))
    .sort();
}
