import { dirname, extname, isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { NapiResolveOptions } from "oxc-resolver";
import { builtinName } from "../knowledge/index.js";
import { resolver } from "../libraries.js";
import { follow } from "./paths.js";
import { Surroundings } from "./surroundings.js";
import type { Project } from "./types.js";

const EXTENSIONS = [".js", ".json", ".node", ".ts", ".tsx", ".jsx", ".mjs", ".cjs", ".mts", ".cts"];
const COMPILED_FROM: Record<string, string[]> = {
  ".js": [".js", ".ts", ".tsx", ".jsx"],
  ".jsx": [".jsx", ".tsx"],
  ".mjs": [".mjs", ".mts"],
  ".cjs": [".cjs", ".cts"],
};

function settings(kind: string): NapiResolveOptions {
  return {
    conditionNames: ["node", "node-addons", "module-sync", kind],
    extensions: EXTENSIONS,
    extensionAlias: COMPILED_FROM,
    // A report must not depend on the environment of whoever runs the audit.
    nodePath: false,
    // Else a target of `imports` would lead to an installed package with a built-in's name.
    builtinModules: true,
  };
}

/** A relative import, found without the nearby package.json, on which oxc-resolver may give up. */
function probe(directory: string, specifier: string): string | undefined {
  if (!/^\.\.?(\/|$)/.test(specifier) && !isAbsolute(specifier)) return undefined;
  const path = resolve(directory, specifier);
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  const candidates = [
    path,
    ...(COMPILED_FROM[extension] ?? []).map((ending) => stem + ending),
    ...EXTENSIONS.map((ending) => path + ending),
    ...EXTENSIONS.map((ending) => resolve(path, `index${ending}`)),
  ];
  for (const candidate of candidates) {
    const target = follow(candidate);
    if (target && !target.isDirectory) return target.path;
  }
  return undefined;
}

export function createResolver(): Pick<Project, "resolve" | "builtinFor" | "keepsImports"> {
  const { ResolverFactory } = resolver();
  const base = new ResolverFactory(settings("import"));
  const plain = { import: base, require: base.cloneWithOptions(settings("require")) };
  const configured = new ResolverFactory({ ...settings("import"), tsconfig: "auto" });
  const withPaths = {
    import: configured,
    require: configured.cloneWithOptions({ ...settings("require"), tsconfig: "auto" }),
  };

  const resolvePath: Project["resolve"] = (from, specifier, kind) => {
    const directory = dirname(from.path);
    try {
      const request = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
      // A dependency runs without its tsconfig, and a broken one leaves Node's own rules.
      const mapped =
        from.owner.isProject && !request.startsWith(".")
          ? withPaths[kind].resolveFileSync(from.path, request).path
          : undefined;
      const found = mapped ?? plain[kind].sync(directory, request).path;
      if (found === undefined) return probe(directory, request);
      // The resolver hands back a query or fragment as part of the path.
      const suffix = /(?!^)[?#].*/.exec(request)?.[0];
      return suffix && found.endsWith(suffix) && !follow(found)
        ? found.slice(0, -suffix.length)
        : found;
    } catch {
      return undefined;
    }
  };

  const surroundings = new Surroundings();
  return {
    resolve: resolvePath,
    keepsImports: ({ path }, hasDecorators) => surroundings.keepsImports(path, hasDecorators),
    builtinFor(from, specifier, kind) {
      const targets = specifier.startsWith("#")
        ? [plain[kind].sync(dirname(from.path), specifier).builtin?.resolved ?? ""]
        : [];
      if (from.owner.isProject) targets.push(...surroundings.aliasesOf(from.path, specifier));
      const name = targets.map(builtinName).find((each) => each !== undefined);
      // Where Node finds a file, that file is what runs.
      return name !== undefined && !resolvePath(from, specifier, kind) ? name : undefined;
    },
  };
}
