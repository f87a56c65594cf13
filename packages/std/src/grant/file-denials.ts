// Makes one scope of a list of denied paths, which all the allowed paths share. A scope for each
// would cost the product of the two lists.
import path from "node:path";
import type { Scope } from "@capward/core";
import { pathScope } from "../fs/path-scope.js";
import type { Area } from "../fs/paths/area.js";
import { joined, mayMatchIn, type ExclusionKind, type Exclusions } from "../fs/paths/exclusions.js";
import { deniedBy } from "./paths.js";
import { DENY_LIST } from "./scopes.js";

/** Sparing a path the scope lets the kernel judge it alone. That is worth so many comparisons. */
const MAX_COMPARISONS = 100_000;

interface Denying {
  readonly area: Area;
  readonly scope: Scope;
  /** The same for lists with the same entries. */
  readonly id: number;
}

type Entries = Readonly<Record<ExclusionKind, readonly string[]>>;

/** "é" has two spellings that look alike, and an editor may not have saved the disk's. */
function spellings(written: readonly string[]): string[] {
  return [...new Set(written.flatMap((one) => [one, one.normalize("NFC"), one.normalize("NFD")]))];
}

export class FileDenials {
  readonly #cwd: string;
  readonly #lists = new Map<string, Denying>();
  readonly #entries = new Map<string, Exclusions>();

  constructor(cwd: string) {
    this.#cwd = cwd;
  }

  /** For each allowed area, or for everywhere, what holds back these entries, if they concern it. */
  over(areas: readonly (Area | undefined)[], written: Entries): (Denying | undefined)[] {
    const entries = { except: spellings(written.except), hide: spellings(written.hide) };
    const count = entries.except.length + entries.hide.length;
    if (count === 0) return [];
    const isSmall = areas.length * count <= MAX_COMPARISONS;
    const byVolume = new Map<string, Denying>();
    return areas.map((area) => {
      const top = path.parse(area?.root ?? this.#cwd).root || path.parse(this.#cwd).root;
      const denying = byVolume.get(top) ?? this.#denying(top, entries);
      byVolume.set(top, denying);
      const { exclusions } = denying.area;
      return area && isSmall && !mayMatchIn(exclusions, area.root, area.alone)
        ? undefined
        : denying;
    });
  }

  #denying(top: string, { except, hide }: Entries): Denying {
    const key = [top, ...except, "", ...hide].join("\0");
    const known = this.#lists.get(key);
    if (known) return known;
    const exclusions = joined([
      ...except.map((entry) => this.#deniedBy(top, entry, "except")),
      ...hide.map((entry) => this.#deniedBy(top, entry, "hide")),
    ]);
    const area = { name: DENY_LIST, root: top, exclusions, alone: false };
    const made = { area, scope: pathScope(area), id: this.#lists.size };
    this.#lists.set(key, made);
    return made;
  }

  #deniedBy(top: string, entry: string, kind: ExclusionKind): Exclusions {
    const key = `${kind}\0${top}\0${entry}`;
    const found = this.#entries.get(key) ?? deniedBy(this.#cwd, top, entry, kind);
    this.#entries.set(key, found);
    return found;
  }
}
