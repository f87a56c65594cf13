/** How many of the uses at hand `ready()` has promised, and to which redemptions. */
export class SetAside {
  total = 0;
  readonly #counts = new Map<object, number>();
  #latestAt = 0;

  add(owner: object, now: number): void {
    this.#counts.set(owner, (this.#counts.get(owner) ?? 0) + 1);
    this.total++;
    this.#latestAt = now;
  }

  /** Frees up to `most` of the owner's, and says whether it had any. */
  free(owner: object, most: number): boolean {
    const count = this.#counts.get(owner);
    if (count === undefined) return false;
    if (count > most) this.#counts.set(owner, count - most);
    else this.#counts.delete(owner);
    this.total -= Math.min(count, most);
    return true;
  }

  /** A use that did not wait takes another's only if the `stock` that is left cannot cover all. */
  spend(owner: object, stock: number): void {
    if (this.total === 0 || this.free(owner, 1) || this.total <= stock) return;
    const [other] = this.#counts.keys();
    if (other) this.free(other, 1);
  }

  /** A caller may never try its use. */
  forgetIfBefore(time: number): void {
    if (this.#latestAt >= time) return;
    this.#counts.clear();
    this.total = 0;
  }
}
