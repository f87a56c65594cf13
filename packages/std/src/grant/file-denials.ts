// Makes one scope of a list of denied paths, which all the allowed paths share. A scope for each
// would cost the product of the two lists.
import path from "node:path";
import type { Scope } from "@capward/core";
import { pathScope } from "../fs/path-scope.js";
import type { Area } from "../fs/paths/area.js";
import { joined, mayMatchIn, type Exclusions } from "../fs/paths/exclusions.js";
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

export class FileDenials {
  readonly #cwd: string;
  readonly #lists = new Map<string, Denying>();
  readonly #entries = new Map<string, Exclusions>();

  constructor(cwd: string) {
    this.#cwd = cwd;
  }

  /** For each allowed area, or for everywhere, what holds back these entries, if they concern it. */
  over(areas: readonly (Area | undefined)[], written: readonly string[]): (Denying | undefined)[] {
    // "é" has two spellings that look alike, and an editor may not have saved the disk's.
    const spellings = written.flatMap((one) => [one, one.normalize("NFC"), one.normalize("NFD")]);
    const entries = [...new Set(spellings)];
    if (entries.length === 0) return [];
    const isSmall = areas.length * entries.length <= MAX_COMPARISONS;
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

  #denying(top: string, entries: readonly string[]): Denying {
    const key = [top, ...entries].join("\0");
    const known = this.#lists.get(key);
    if (known) return known;
    const exclusions = joined(entries.map((entry) => this.#deniedBy(top, entry)));
    const area = { name: DENY_LIST, root: top, exclusions, alone: false };
    const made = { area, scope: pathScope(area), id: this.#lists.size };
    this.#lists.set(key, made);
    return made;
  }

  #deniedBy(top: string, entry: string): Exclusions {
    const key = `${top}\0${entry}`;
    const found = this.#entries.get(key) ?? deniedBy(this.#cwd, top, entry);
    this.#entries.set(key, found);
    return found;
  }
}
