// The list of mutants that are known to survive, and how a run differs from it.
import { createHash } from "node:crypto";

export interface Listable {
  readonly file: string;
  readonly line: number;
  /** The text of that line. */
  readonly context: string;
  readonly original: string;
  readonly replacement: string;
}

const ENTRY = /^(\S+):\d+ .* #([0-9a-f]{8})\r?$/gm;

const oneLine = (code: string): string => code.replace(/\s+/g, " ").trim();

function brief(code: string): string {
  const line = oneLine(code);
  return line.length > 90 ? `${line.slice(0, 89)}…` : line;
}

/** Stays the same when the code moves or is indented anew, and changes when it is edited. */
function tag({ context, original, replacement }: Listable): string {
  const text = [context, original, replacement].map(oneLine).join("\0");
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** The line number and the code are for readers. Only the file and the tag are compared. */
export function entry(mutant: Listable): string {
  const { file, line, original, replacement } = mutant;
  return `${file}:${line}  ${brief(original)}  ⇒  ${brief(replacement)}  #${tag(mutant)}`;
}

/** An entry excuses one survivor. If more that are alike survive, any may be the new one. */
export function unlisted<T extends Listable>(survivors: readonly T[], list: string): T[] {
  const listed = Array.from(list.matchAll(ENTRY), ([, file, tag]) => `${file} ${tag}`);
  const names = survivors.map((mutant) => `${mutant.file} ${tag(mutant)}`);
  const count = (all: readonly string[], index: number): number =>
    all.filter((name) => name === names[index]).length;
  return survivors.filter((_, index) => count(names, index) > count(listed, index));
}
