// Spots an entry that was written for a shell or another tool, and so names no file here. Any of
// them could be a file's real name, so this only ever leads to a warning.
import path from "node:path";
import { shown } from "../../warning.js";
import { ambient, now } from "../call/ambient.js";
import { throwIfShortage } from "../call/shortage.js";
import { rules } from "./rules.js";
import { native } from "./text.js";

export function exists(full: string): boolean {
  try {
    now(ambient(true, "lstat", native(full)));
    return true;
  } catch (error) {
    throwIfShortage(error);
    return false;
  }
}

/** What is likely to be wrong with a name of any kind: a path, a variable or a program. */
export function doubtAboutName(entry: string): string | undefined {
  if (/\$[{(]|\$[A-Z_]{2,}|^\$\w+(\/|$)|%[A-Za-z_]{2,}%/.test(entry))
    return "variables are not expanded. Write the value itself.";
  if (entry.trim() !== entry)
    return `the space around it is part of the name. Did you mean ${shown(entry.trim())}?`;
  if (/^(["']).+\1$/s.test(entry))
    return `the quotes are part of the name. Did you mean ${shown(entry.slice(1, -1))}?`;
  const items = entry.split(/[,;|\n]/).map((item) => item.trim());
  if (items.length === 1 || /[{(]/.test(entry)) return undefined;
  const meant = items.filter(Boolean).slice(0, 4).map(shown);
  return `it is one name, not a list. Did you mean ${meant.join(" and ")}, each by itself?`;
}

function doubtAboutSpelling(entry: string): string | undefined {
  const isPattern = entry.includes("*");
  if (/^file:\//i.test(entry))
    return `it is read as a path, not a URL. Did you mean ${shown(entry.replace(/^file:(\/\/(localhost)?)?/i, ""))}?`;
  if (/^~\w*\//.test(entry)) return '"~" is not expanded. Write the whole path.';
  if (entry.startsWith("!")) return 'a leading "!" is part of the name, and lets nothing back in.';
  if (/[@+!]\(.*\)|\(.*\|.*\)/s.test(entry))
    return 'parentheses are plain. Write alternatives in braces, as in "*.{pem,key}".';
  if (/\*[^/]*\[[^/]+\]|\[[^/]+\][^/]*\*/.test(entry))
    return 'brackets are plain. Write alternatives in braces, as in "*.{c,h}".';
  if (rules.sep === "/" && (isPattern ? /[\w*.]\\[\w.]|\w\\\*/ : /\\/).test(entry))
    return `a backslash separates no names here. Did you mean ${shown(entry.replaceAll("\\", "/"))}?`;
  if (!isPattern && entry.includes("?")) return '"?" is a wildcard only in an entry with a "*".';
  // A pattern's final spaces are dropped, as in .gitignore.
  return doubtAboutName(isPattern ? entry.trimEnd() : entry);
}

/** Why an entry that starts at `base` is likely to match nothing, and what it may have meant. */
export function doubtAboutPath(base: string, entry: string): string | undefined {
  const doubt = doubtAboutSpelling(entry);
  if (doubt === undefined) return undefined;
  // An odd name that is on the disk was meant, also as the start of a longer path.
  const names = entry.split("/");
  const odd = names.findLastIndex((name) => doubtAboutSpelling(name) !== undefined);
  const upToOdd = odd < 0 ? entry : names.slice(0, odd + 1).join("/");
  return exists(path.resolve(base, upToOdd)) ? undefined : doubt;
}
