import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { importsOf, withImports } from "../catalog/imports.js";
import { onlyModule } from "../catalog/modules.js";
import type { Job } from "../results.js";

const require = createRequire(import.meta.url);

/** A hash of the contents of files, in order. It does not depend on where they are. */
export function digest(files: Iterable<string>): string {
  const hash = createHash("sha256");
  for (const file of files) {
    const bytes = existsSync(file) ? readFileSync(file) : undefined;
    hash.update(`${bytes?.length}:`).update(bytes ?? "");
  }
  return hash.digest("hex");
}

/** Changes with the code here that checks specs, the checker's build or Quint's version. */
export function toolsDigest(): string {
  const builds = [
    ...["catalog", "check", "quint-verify", "run"].map((name) =>
      join(import.meta.dirname, "..", name),
    ),
    dirname(require.resolve("@capward/checker")),
  ];
  const scripts = builds.flatMap((directory) =>
    readdirSync(directory, { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".js"))
      .sort()
      .map((file) => join(directory, file)),
  );
  return digest([...scripts, require.resolve("@informalsystems/quint/package.json")]);
}

/** Changes with the modules that a job checks, and with anything that they import. */
export function jobDigest(root: string, { entry, module }: Job): string {
  const path = join(root, entry.checkSource);
  if (module === undefined) return digest(withImports([path]));
  const text = onlyModule(readFileSync(path, "utf8"), module).replace(/\n+/g, "\n");
  const tags = [entry.checkSource, entry.instances.filter(({ kind }) => kind !== "violates")];
  const own = createHash("sha256").update(text).update(JSON.stringify(tags));
  return own.digest("hex") + digest(withImports(importsOf(text, path)));
}
