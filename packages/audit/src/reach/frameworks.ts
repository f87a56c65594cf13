// Files that a framework, a host or a page loads by their place.
import { join, posix } from "node:path";
import type { Module } from "../link/modules.js";
import { readText } from "../project/read-text.js";
import type { Contents } from "./contents.js";

const NUXT =
  /^(app|src|pages|layouts|components|composables|utils|plugins|middleware|modules|server|shared|stores|layers)\/|^(app|error)\.[^/]+$/;
const FRAMEWORKS = new Map([
  [
    "next",
    /^(src\/)?((app|pages)\/|(middleware|proxy|instrumentation(-client)?|mdx-components)\.[^/]+$)/,
  ],
  [
    "@sveltejs/kit",
    /^src\/((routes|params|service-worker)\/|(hooks|service-worker|instrumentation)\.[^/]+$)/,
  ],
  [
    "astro",
    /^src\/((pages|layouts|actions|middleware|content)\/|(middleware|\w+\.config)\.[^/]+$)/,
  ],
  // Nuxt imports from these folders without an import being written.
  ["nuxt", NUXT],
  ["@remix-run/dev", /^app\//],
  ["@react-router/dev", /^app\//],
]);
const HOSTED =
  /^(public|static|api|functions|netlify|supabase\/functions)\/|^(src\/)?(index|main|server|app|worker)\.[^./]+$/;
// A route may well be called `test`, so here a folder's name is not enough.
const TEST = /\.(test|spec|stories)\.[^./]+$|(^|\/)__(tests|mocks)__\//;
const PAGES = ["index.html", "src/index.html", "public/index.html"];

function scriptsOf(contents: Contents, page: string): Module[] {
  let html: string;
  try {
    html = readText(join(contents.directory, page));
  } catch {
    return [];
  }
  return [...html.matchAll(/(?:\bsrc\s*=|\bfrom|\bimport)\s{0,9}["']?([^\s"'<>?#]+)/gi)].flatMap(
    ([, path = ""]) => [path, posix.join(posix.dirname(page), path)].flatMap((p) => contents.at(p)),
  );
}

export interface Conventions {
  readonly modules: readonly Module[];
  /** The names of the frameworks that it uses. */
  readonly frameworks: readonly string[];
  /** Whether it is a site, whose conventions say where all of it starts. */
  readonly isSite: boolean;
}

export function conventionsOf(contents: Contents): Conventions {
  const { dependencies, devDependencies } = contents.declared;
  const names = [...dependencies, ...devDependencies];
  const matching = (pattern: RegExp | undefined): Module[] =>
    pattern ? contents.where((path) => pattern.test(path) && !TEST.test(path)) : [];
  const frameworks = names.filter((name) => matching(FRAMEWORKS.get(name)).length > 0);
  const scripts = PAGES.flatMap((page) => scriptsOf(contents, page));
  return {
    modules: [
      ...frameworks.flatMap((name) => matching(FRAMEWORKS.get(name))),
      ...matching(HOSTED),
      ...scripts,
    ],
    frameworks,
    isSite: frameworks.length > 0 || (scripts.length > 0 && names.includes("vite")),
  };
}
