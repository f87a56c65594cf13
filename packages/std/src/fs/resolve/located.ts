/**
 * What a call does at a path: it touches that object `itself`, or it moves, places or removes a
 * `file`, a `link` or a whole `tree` there.
 */
export type Reach = "itself" | "file" | "link" | "tree";

/**
 * Tells a path scope that a target is already resolved. Resolving it again would be slow, and
 * would reopen the race. Custom scopes see these objects, so each vouches for one path alone.
 */
export class Located {
  readonly #real: string;
  readonly #reach: Reach;

  constructor(real: string, reach: Reach) {
    this.#real = real;
    this.#reach = reach;
  }

  static reachOf(facts: unknown, target: string): Reach | undefined {
    if (typeof facts !== "object" || facts === null || !(#real in facts)) return undefined;
    return facts.#real === target ? facts.#reach : undefined;
  }
}
// No way leads from an instance back to the constructor.
Reflect.deleteProperty(Located.prototype, "constructor");
