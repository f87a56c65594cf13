// Today's api.txt stands for today's packages, because ../api.test.ts holds it to them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PUBLISHED } from "../published.js";
import { declarationsIn } from "./declarations.js";
import { keeps } from "./keeps.js";

const read = (...path) => readFileSync(join(...path), "utf8");
const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
/** Changes that break no program, though they are no plain additions: `{ now, why }` by name. */
const COMPATIBLE = JSON.parse(read(import.meta.dirname, "compatible.json"));

const omittedIn = (report): string[] =>
  [...report.matchAll(/\bOmit<[^,]*, ([^>]*)>/g)].flatMap(([, keys]) => keys.split(" | "));

/** What `released` has and `today` has not, each with what stands there now. */
function losses(released, today) {
  const current = declarationsIn(today);
  return [...declarationsIn(released)].flatMap(([name, { isExported, nodes }]) => {
    const now = current.get(name);
    // A part that is gone shows as a change in whatever was made of it.
    if (!now?.isExported && isExported) return [{ name, now: undefined }];
    // A list of what is left out must shrink where any other must grow.
    const isOmitted = !isExported && omittedIn(released).includes(nodes[0].name.text);
    const isKept = (old, next) => (isOmitted ? keeps(next, old) : keeps(old, next));
    if (!now || nodes.every((old) => now.nodes.some((next) => isKept(old, next)))) return [];
    const text = now.nodes.map((node) => node.getText()).join(" ");
    return [{ name, now: text.replace(/\s+/g, " ") }];
  });
}

describe.each(releases)("the API of %s", (release) => {
  const stored = join(import.meta.dirname, release);
  const packages = readdirSync(stored).flatMap((file) => /^(.*)\.api\.txt$/.exec(file)?.[1] ?? []);

  test.each(packages)("is kept by %s", (name) => {
    const { directory } = PUBLISHED.find((entry) => entry.name === name)!;
    const lost = losses(read(stored, `${name}.api.txt`), read(directory, "api.txt")).filter(
      (loss) => !loss.now || COMPATIBLE[`${name} ${loss.name}`]?.now !== loss.now,
    );
    expect(lost, 'See "What stays stable" in docs/about/architecture.md').toEqual([]);
  });
});

const SAMPLE = `# .

// Log
export interface Log { size: number; clear(): void; }
// Some
export type Some = Omit<Log, Absent | "c">;
// fs
  // read
  read: (path: string) => Text
// open
export declare function open(path: string | URL, options?: { mode?: number }): Log;
export declare function open(fd: number): Log;
type Text = string;
type Absent = "a" | "b";
`;

test.each([
  ["// open", "// opened", ". open"],
  ["  // read", "  // load", ". fs.read"],
  ["# .", "# ./other", ". Log"],
  ["export declare function open(fd: number): Log;", "", ". open"],
  [" clear(): void;", "", ". Log"],
  ["size:", "size?:", ". Log"],
  ["string | URL", "string", ". open"],
  ["options?", "options", ". open"],
  ["mode?: number", "mode?: number; flag: string", ". open"],
  ["(path: string)", "(path: string, flag: string)", ". fs.read"],
  ["=> Text", "=> Text | undefined", ". fs.read"],
  ['"b"', '"b" | "size"', ". Absent"],
  ['"c"', '"c" | "size"', ". Some"],
  ["Text = string", "Text = number", ". Text"],
])("changing %j to %j is a loss", (from, to, name) => {
  expect(losses(SAMPLE, SAMPLE.replace(from, to)).map((loss) => loss.name)).toContain(name);
});

test.each([
  [' | "b"', ""],
  [' | "c"', ""],
  ["// fs", "// extra\n// fs"],
  ["clear(): void;", "clear(): void; name: string;"],
  ["string | URL", "string | Buffer | URL"],
  ["mode?: number", "mode?: number; flag?: string"],
  ["(path: string)", "(file: string, flag?: string)"],
])("changing %j to %j loses nothing", (from, to) => {
  expect(SAMPLE).toContain(from);
  expect(losses(SAMPLE, SAMPLE.replace(from, to))).toEqual([]);
});
