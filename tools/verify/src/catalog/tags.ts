const KINDS = ["holds", "simulates", "violates"] as const;

/** One piece of a twin's mistake: `wrong` takes the place of `right` in the definition. */
export interface Replacement {
  readonly right: string;
  readonly wrong: string;
}

/** A module with an expected verdict. */
export interface Instance {
  readonly module: string;
  readonly kind: (typeof KINDS)[number];
  readonly invariants: readonly string[];
  /** The text of `@bounds`, or "". */
  readonly bounds: string;
  /** The number of steps to which Z3 checks it under `quint verify`. */
  readonly z3?: number;
  /** A twin has at least one, and no other instance has any. */
  readonly replacements?: readonly Replacement[];
}

export interface Tagged {
  readonly instances: readonly Instance[];
  /** The modules tagged `@scenarios`. */
  readonly scenarios: readonly string[];
}

interface Tag {
  readonly name: string;
  readonly text: string;
  readonly place: string;
}

/** Reads the tags above a file's modules. A tag that would be ignored is an error. */
export function readTags(text: string, source: string): Tagged {
  const instances: Instance[] = [];
  const scenarios: string[] = [];
  let pending: Tag[] = [];
  for (const [index, line] of withoutBlockComments(text).split(/\r?\n/).entries()) {
    const place = `${source}:${index + 1}`;
    const [, name, rest = ""] = /^\s*\/\/\/\s*@(\S*)(.*)$/.exec(line) ?? [];
    const module = /^\s*module\s+([\w:]+)/.exec(line)?.[1];
    if (name !== undefined) pending.push(checked({ name, text: rest.trim(), place }));
    else if (/^\s*\/\/\s*@(holds|simulates|violates|scenarios|replace|with)\b/.test(line)) {
      throw new Error(`${place}: a tag belongs in a doc comment, with three slashes`);
    } else if (module !== undefined) {
      instances.push(...instanceOf(module, pending));
      if (pending.some((tag) => tag.name === "scenarios")) scenarios.push(module);
      pending = [];
    } else if (pending.length > 0 && !/^\s*(\/\/|$)/.test(line)) break;
  }
  const [stray] = pending;
  if (stray) throw new Error(`${stray.place}: @${stray.name} is not directly above a module`);
  return { instances, scenarios };
}

function checked(tag: Tag): Tag {
  const { name, text, place } = tag;
  if (![...KINDS, "bounds", "z3", "scenarios", "replace", "with"].includes(name)) {
    throw new Error(
      `${place}: unknown tag @${name}; use @holds, @simulates, @violates, @replace, @with, @bounds, @z3 or @scenarios`,
    );
  }
  if (name === "z3" && !/^[1-9]\d*$/.test(text))
    throw new Error(`${place}: @z3 takes a number of steps`);
  if (name === "scenarios" && text !== "") throw new Error(`${place}: @scenarios takes no text`);
  if (name !== "scenarios" && name !== "with" && text === "")
    throw new Error(`${place}: @${name} is empty`);
  return tag;
}

function instanceOf(module: string, tags: readonly Tag[]): Instance[] {
  const texts = (name: string): string[] =>
    tags.filter((tag) => tag.name === name).map((tag) => tag.text);
  const kinds = KINDS.filter((kind) => texts(kind).length > 0);
  const place = tags[0]?.place;
  if (kinds.length > 1) throw new Error(`${place}: ${module} has both @${kinds.join(" and @")}`);
  if (tags.length > 0 && tags.every((tag) => tag.name === "bounds")) {
    throw new Error(`${place}: ${module} has @bounds but no expected verdict`);
  }
  const [z3] = texts("z3").map(Number);
  if (z3 && kinds[0] !== "holds") throw new Error(`${place}: @z3 needs @holds`);
  const replacements = replacementsOf(tags);
  if (kinds.includes("violates") !== replacements.length > 0)
    throw new Error(`${place}: ${module} needs both @violates and @replace, or neither`);
  return kinds.map((kind) => {
    const invariants = texts(kind)
      .flatMap((text) => text.split(/[\s,]+/))
      .filter((name) => name !== "");
    if (invariants.length === 0) throw new Error(`${place}: @${kind} names no invariant`);
    const instance = {
      module,
      kind,
      invariants,
      bounds: texts("bounds").join(" "),
      ...(z3 && { z3 }),
    };
    return kind === "violates" ? { ...instance, replacements } : instance;
  });
}

function replacementsOf(tags: readonly Tag[]): Replacement[] {
  return tags.flatMap(({ name, text, place }, index) => {
    if (name === "with" && tags[index - 1]?.name !== "replace")
      throw new Error(`${place}: @with does not follow a @replace`);
    if (name !== "replace") return [];
    const next = tags[index + 1];
    if (next?.name !== "with") throw new Error(`${place}: @replace is not followed by @with`);
    return [{ right: text, wrong: next.text }];
  });
}

// Strings and line comments are matched too, since "fs/*" inside one opens no comment.
export function withoutBlockComments(text: string): string {
  return text.replace(/"[^"]*"|\/\/.*|\/\*[\s\S]*?\*\//g, (match) =>
    match.startsWith("/*") ? match.replace(/[^\n]/g, "") : match,
  );
}
