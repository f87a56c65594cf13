// Has Stryker write all of a file's mutants into it, each behind a switch.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Instrumenter } from "@stryker-mutator/instrumenter";
import { digest, Store } from "./store.js";
import { FIRST_MUTANT, SWITCHES } from "./switches.js";

interface Change {
  readonly line: number;
  readonly original: string;
  readonly replacement: string;
}

export interface Mutant extends Change {
  /** Its cell among the switches, in this run. */
  readonly cell: number;
  /** Its name in every run in which its file is the same. */
  readonly key: string;
  /** The text of its first line. */
  readonly context: string;
  /** From `packages/`. */
  readonly file: string;
}

interface Instrumented {
  readonly text: string;
  readonly changes: readonly Change[];
}

const SILENT = new Proxy({}, { get: () => () => false }) as never;

async function instrumentFile(name: string, content: string): Promise<Instrumented> {
  const { files, mutants } = await new Instrumenter(SILENT).instrument(
    [{ name, content, mutate: true }],
    { plugins: null, excludedMutations: [], ignorers: [] },
  );
  const lines = content.split("\n");
  const offset = ({ line, column }: { line: number; column: number }): number =>
    lines.slice(0, line).reduce((sum, { length }) => sum + length + 1, column);
  return {
    text: files[0]?.content ?? content,
    changes: mutants.map(({ location: { start, end }, replacement }) => ({
      line: start.line + 1,
      original: content.slice(offset(start), offset(end)),
      replacement,
    })),
  };
}

/** Stryker's own switch belongs to one thread. This one is in memory that workers share. */
function withSharedSwitch(text: string, firstCell: number): string {
  const body = text
    .replace(/^function stry(NS|Cov|MutAct)_\w+\(.*\n( .*\n)*\}|^stryNS_\w+\(\);/gm, "")
    .replace(/stryCov_\w+\([^)]*\)/g, "0")
    .replace(/stryMutAct_\w+\("(\d+)"\)/g, (_, id) => `isOn(${firstCell + Number(id)})`);
  const guard = `import ${JSON.stringify(import.meta.resolve("./own-signals.js"))};`;
  return `${/\bkill\b/.test(text) ? guard : ""}${SWITCHES}\n${body}`;
}

/** Rewrites these files of the sandbox. */
export async function instrument(sandbox: string, files: readonly string[]): Promise<Mutant[]> {
  const known = new Store<Instrumented>("instrumented");
  const mutants: Mutant[] = [];
  for (const file of files) {
    const path = join(sandbox, "packages", file);
    const source = readFileSync(path, "utf8");
    const version = digest(file, source);
    const { text, changes } = known.get(version) ?? (await instrumentFile(path, source));
    known.set(version, { text, changes });
    if (changes.length === 0) continue;
    const first = FIRST_MUTANT + mutants.length;
    writeFileSync(path, withSharedSwitch(text, first));
    const lines = source.split("\n");
    mutants.push(
      ...changes.map((change, i) => ({
        ...change,
        file,
        context: lines[change.line - 1] ?? "",
        cell: first + i,
        key: `${version} ${i}`,
      })),
    );
  }
  known.save();
  return mutants;
}
