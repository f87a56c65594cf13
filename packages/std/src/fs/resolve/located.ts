import type { PathTrace } from "./path-trace.js";

/**
 * What a call does at a path: it touches that object `itself`, makes an empty `directory`, or
 * moves, places or removes a `file`, a `link` or a whole `tree` there. `any-tree` asks about a tree
 * whatever it holds, which only a path scope understands.
 */
export type Reach = "itself" | "directory" | "file" | "link" | "tree" | "any-tree";

/**
 * Tells a path scope that a target is already resolved. Resolving it again would be slow, and
 * would reopen the race. Custom scopes see these objects, so each vouches for one path alone.
 */
export class Located {
  readonly #real: string;
  readonly #reach: Reach;
  readonly #trace: Pick<PathTrace, "turns"> | undefined;

  constructor(real: string, reach: Reach, trace?: Pick<PathTrace, "turns">) {
    this.#trace = trace;
    this.#real = real;
    this.#reach = reach;
  }

  static reachOf(facts: unknown, target: string): Reach | undefined {
    if (typeof facts !== "object" || facts === null || !(#real in facts)) return undefined;
    return facts.#real === target ? facts.#reach : undefined;
  }

  /** Where the path turned on its way, for facts that `reachOf` has accepted. */
  static turnsOf(facts: Located): readonly string[] {
    return facts.#trace ? facts.#trace.turns(facts.#real) : [];
  }
}
// No way leads from an instance back to the constructor.
Reflect.deleteProperty(Located.prototype, "constructor");
