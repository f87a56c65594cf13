// A private copy of the packages that have drivers, in which source can be changed and built.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { packagesWithDrivers } from "../catalog/drivers.js";
import { findLayout } from "../layout.js";
import { compile } from "../replay/processes.js";

export const ROOT: string = findLayout(import.meta.dirname).root;
const PACKAGES = packagesWithDrivers(ROOT).map((directory) => basename(directory));

export function copyInto(sandbox: string): void {
  const parts = PACKAGES.flatMap((name) =>
    ["src", "drivers", "package.json", "tsconfig.json"].map((part) => join("packages", name, part)),
  );
  for (const part of ["tsconfig.base.json", "tsconfig.drivers.json", ...parts])
    cpSync(join(ROOT, part), join(sandbox, part), {
      recursive: true,
      filter: (path) => basename(path) !== "dist",
    });
}

/** Emits without checking types, which changed code need not satisfy. */
export function emit(project: string): void {
  compile(project, "--noCheck", "--declaration", "false");
}

/** The real build is a bundler's, which puts the version in. The compiler alone does not. */
function defineVersion(copy: string): void {
  const { version } = JSON.parse(readFileSync(join(copy, "package.json"), "utf8")) as {
    version: string;
  };
  const declaration = "declare const PACKAGE_VERSION: string;";
  for (const name of readdirSync(join(copy, "src"), { recursive: true, encoding: "utf8" })) {
    const file = join(copy, "src", name);
    const text = name.endsWith(".ts") ? readFileSync(file, "utf8") : "";
    if (text.includes(declaration))
      writeFileSync(file, text.replace(declaration, `const PACKAGE_VERSION = "${version}";`));
  }
}

/** The sandbox lies inside the repository, so all but these packages resolve to the real install. */
export function build(sandbox: string): void {
  mkdirSync(join(sandbox, "node_modules/@capward"), { recursive: true });
  for (const name of PACKAGES) {
    const copy = join(sandbox, "packages", name);
    symlinkSync(copy, join(sandbox, "node_modules/@capward", name), "junction");
    const own = join("packages", name, "node_modules");
    if (existsSync(join(ROOT, own))) symlinkSync(join(ROOT, own), join(sandbox, own), "junction");
    defineVersion(copy);
    emit(copy);
    emit(join(copy, "drivers"));
  }
}
