// Matches paths as a line of .gitignore does. Libraries turn such a line into a regular expression,
// which takes seconds on `*a*a*a*b` and one long name. Here only the latest star is ever tried
// again, so the time is at most the path's length times the pattern's.

/** A pattern as plain data. */
export interface Pattern {
  /**
   * One for each level below the directory at which it starts. `**` is any number of levels, and never comes last. In any
   * other, `*` is any text, `?` one character, and `\` makes the next character plain.
   */
  readonly names: readonly string[];
  readonly onlyDirectories: boolean;
}

/** The pattern that a line of .gitignore stands for. Brackets, braces and `#` are plain. */
export function parsePattern(line: string): Pattern {
  let end = line.length;
  while (line[end - 1] === " " && line[end - 2] !== "\\") end--;
  const text = line.slice(0, end);
  const names = text
    .split("/")
    .filter((name) => name !== "" && name !== ".")
    .map((name) => (/^\*{2,}$/.test(name) ? "**" : name));
  if (!text.slice(0, -1).includes("/")) names.unshift("**");
  if (names.at(-1) === "**") names.splice(-1, 1, "**", "*");
  return { names, onlyDirectories: text.endsWith("/") };
}

/** The longest text that every match holds. It may be empty. */
export function textIn({ names }: Pattern): string {
  return names
    .flatMap((name) => name.split(/[*?\\]/))
    .reduce((longest, text) => (text.length > longest.length ? text : longest), "");
}

function widthAt(text: string, at: number): number {
  const unit = text[at] as string;
  return unit >= "\uD800" && unit <= "\uDBFF" ? 2 : 1;
}

/** Whether the name in `path` from `start` to `end` fits. */
function fits(wanted: string, path: string, start: number, end: number): boolean {
  let next = 0;
  let afterStar = -1;
  let retryAt = start;
  for (let at = start; at < end;) {
    const sign = next < wanted.length ? wanted[next] : "";
    const plain = sign === "\\" && next + 1 < wanted.length ? next + 1 : next;
    if (sign === "*") {
      afterStar = ++next;
      retryAt = at;
    } else if (sign === "?") {
      next++;
      at += widthAt(path, at);
    } else if (sign !== "" && wanted[plain] === path[at]) {
      next = plain + 1;
      at++;
    } else if (afterStar < 0) return false;
    else {
      next = afterStar;
      at = retryAt += widthAt(path, retryAt);
    }
  }
  while (next < wanted.length && wanted[next] === "*") next++;
  return next === wanted.length;
}

/**
 * Whether `names` match the levels of `path` from index `start` on: a `"parent"` of its last name,
 * or else the `"whole"` of it.
 */
export function match(
  names: readonly string[],
  path: string,
  start: number,
): "parent" | "whole" | undefined {
  let next = 0;
  let afterStars = -1;
  let retryAt = start;
  const endOf = (at: number): number => {
    const slash = path.indexOf("/", at);
    return slash < 0 ? path.length : slash;
  };
  for (let at = start; at < path.length;) {
    if (next === names.length) return "parent";
    const wanted = names[next] as string;
    const end = endOf(at);
    if (wanted === "**") {
      afterStars = ++next;
      retryAt = at;
    } else if (fits(wanted, path, at, end)) {
      next++;
      at = end + 1;
    } else if (afterStars < 0) return undefined;
    else {
      next = afterStars;
      at = retryAt = endOf(retryAt) + 1;
    }
  }
  return next === names.length ? "whole" : undefined;
}
