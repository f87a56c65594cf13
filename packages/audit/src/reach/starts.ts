// Where loading begins, before any import is followed.
import type { Module } from "../link/modules.js";
import type { Reach } from "../types.js";
import type { Catalogue, Contents } from "./contents.js";
import { conventionsOf } from "./frameworks.js";
import { roleOfPath, roleOfScript } from "./names.js";
import { later } from "./order.js";

export type Start = readonly [Reach, readonly Module[]];

const NO_CODE = /\.(json|css|d\.[cm]?ts|md|html|wasm|node)$/;
const SCRIPT_FILE = /\.([cm]?[jt]s|[jt]sx)$/;

/** A workspace under `examples` or `test` is no more than an example or a test. */
export function roleOfPackage({ info }: Contents): Reach {
  return info.isProject && info.directory !== "."
    ? (roleOfPath(info.directory) ?? "entry")
    : "entry";
}

/** The words of a script, and of the scripts that it runs. */
function wordsOf({ declared: { scripts } }: Contents, name: string): Set<string> {
  const words = new Set<string>();
  const names = new Set([name]);
  for (const each of names) {
    const command = scripts.get(each) ?? "";
    for (const word of command.split(/[\s"'`;&|()=,\\]+/)) if (word !== "") words.add(word);
    for (const [, other = ""] of command.matchAll(/\b(?:run|run-s|yarn|pnpm) (?=([\w:.-]+))/g))
      names.add(other);
  }
  return words;
}

function filesIn(contents: Contents, words: Iterable<string>): Module[] {
  return [...words].flatMap((word) => (word.includes("*") ? [] : contents.at(word)));
}

function programsOf(contents: Contents, names?: ReadonlySet<string>): Module[] {
  return [...contents.declared.bins].flatMap(([name, path]) =>
    !names || names.has(name) ? contents.at(path) : [],
  );
}

export function scriptStarts(contents: Contents, catalogue: Catalogue): Start[] {
  return [...contents.declared.scripts.keys()].flatMap((name): Start[] => {
    const role = roleOfScript(name, contents.info.isProject);
    if (role === undefined) return [];
    const words = wordsOf(contents, name);
    const programs = catalogue.dependenciesOf(contents).flatMap((one) => programsOf(one, words));
    const base = roleOfPackage(contents);
    return [
      // `dev` runs the program itself, under a tool.
      [later(base, name === "dev" ? "entry" : role), filesIn(contents, words)],
      [later(base, role), programs],
    ];
  });
}

/** Whether the package says where it starts, and each such place leads to source that is read. */
function isAccountedFor(contents: Contents, isSite: boolean): boolean {
  const { exported, bins } = contents.declared;
  const started = [...wordsOf(contents, "start")].filter((word) => SCRIPT_FILE.test(word));
  const paths = [...exported, ...bins.values(), ...started].filter((path) => !NO_CODE.test(path));
  const isRead = (path: string): boolean =>
    contents.at(path).some(({ source }) => source.isReported);
  return (isSite || paths.length > 0) && paths.every(isRead);
}

/** For one of the project's own packages. */
export function projectStarts(
  contents: Contents,
  catalogue: Catalogue,
): { starts: Start[]; isSite: boolean } {
  const base = roleOfPackage(contents);
  const { modules, frameworks, isSite } = conventionsOf(contents);
  const dependencies = catalogue.dependenciesOf(contents).filter(({ info }) => !info.isProject);
  // A framework loads React and its like for the pages, which need not import them.
  const implied = frameworks.length > 0 ? catalogue.needsOf(contents) : [];
  const starts: Start[] = [
    [base, [...contents.exported(), ...programsOf(contents), ...modules]],
    [base, contents.declared.browser.flatMap((path) => contents.at(path))],
    [base, isAccountedFor(contents, isSite) ? [] : contents.code()],
    [base, implied.flatMap((one) => one.exported())],
    ["test", contents.where((path) => roleOfPath(path) === "test")],
    ["tooling", contents.where((path) => roleOfPath(path) === "tooling")],
    ["tooling", dependencies.flatMap((one) => programsOf(one))],
    // Tools load their plug-ins by the names in a config.
    [
      "tooling",
      dependencies
        .filter(({ info }) => contents.declared.devDependencies.includes(info.name))
        .flatMap((one) => one.exported()),
    ],
  ];
  return { starts: [...starts, ...scriptStarts(contents, catalogue)], isSite };
}
