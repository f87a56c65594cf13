/** How many of the uses at hand `ready()` has promised, and to which redemptions. */
export class SetAside {
  total = 0;
  /** An owner's entry stays at 0 until it leaves: to add and delete one for each use is slow. */
  readonly #shares = new Map<object, { count: number }>();
  #latestAt = 0;

  add(owner: object, now: number): void {
    const share = this.#shares.get(owner);
    if (share) share.count++;
    else this.#shares.set(owner, { count: 1 });
    this.total++;
    this.#latestAt = now;
  }

  /** Frees one of the owner's, and says whether it had any. */
  free(owner: object): boolean {
    const share = this.#shares.get(owner);
    if (!share?.count) return false;
    share.count--;
    this.total--;
    return true;
  }

  /** Frees all of the owner's, and says whether it had any. */
  leave(owner: object): boolean {
    const count = this.#shares.get(owner)?.count ?? 0;
    this.#shares.delete(owner);
    this.total -= count;
    return count > 0;
  }

  /** A use that did not wait takes another's only if the `stock` that is left cannot cover all. */
  spend(owner: object, stock: number): void {
    if (this.total === 0 || this.free(owner) || this.total <= stock) return;
    for (const other of this.#shares.keys()) if (this.free(other)) return;
  }

  /** A caller may never try its use. */
  forgetIfBefore(time: number): void {
    if (this.#latestAt >= time) return;
    this.#shares.clear();
    this.total = 0;
  }
}
