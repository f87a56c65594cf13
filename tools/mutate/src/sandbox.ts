// A private copy of the packages and drivers, in which source can be changed and built.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { findLayout } from "@capward/verify";

/** In the order in which they import each other. */
export const PACKAGES: readonly string[] = ["core", "runtime", "std", "typestate", "rights"];
const WORKSPACES = [...PACKAGES.map((name) => `packages/${name}`), "tools/drivers"];
export const ROOT: string = findLayout(import.meta.dirname).root;

export function copyInto(sandbox: string): void {
  const parts = WORKSPACES.flatMap((workspace) =>
    ["src", "package.json", "tsconfig.json"].map((part) => join(workspace, part)),
  );
  for (const part of ["tsconfig.base.json", ...parts])
    cpSync(join(ROOT, part), join(sandbox, part), { recursive: true });
}

/** Emits without checking types, which changed code need not satisfy. */
export function compile(sandbox: string, workspace: string): void {
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  execFileSync(
    process.execPath,
    [compiler, "-p", join(sandbox, workspace), "--noCheck", "--declaration", "false"],
    { stdio: "inherit" },
  );
}

/** The sandbox lies inside the repository, so all but these packages resolve to the real install. */
export function build(sandbox: string): void {
  mkdirSync(join(sandbox, "node_modules/@capward"), { recursive: true });
  for (const name of PACKAGES) {
    symlinkSync(
      join(sandbox, "packages", name),
      join(sandbox, "node_modules/@capward", name),
      "junction",
    );
    const own = join("packages", name, "node_modules");
    if (existsSync(join(ROOT, own))) symlinkSync(join(ROOT, own), join(sandbox, own), "junction");
  }
  for (const workspace of WORKSPACES) compile(sandbox, workspace);
}
