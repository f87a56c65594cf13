/**
 * Tells a path scope that a target is already resolved. Resolving it again would be slow, and
 * would reopen the race. Custom scopes see these objects, so each vouches for one path alone.
 */
export class Located {
  readonly #real: string;

  constructor(real: string) {
    this.#real = real;
  }

  static vouchesFor(facts: unknown, target: string): boolean {
    return typeof facts === "object" && facts !== null && #real in facts && facts.#real === target;
  }
}
// No way leads from an instance back to the constructor.
Reflect.deleteProperty(Located.prototype, "constructor");
