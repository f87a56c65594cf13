/** The formulas have grown past the limit on work. */
export class TooMuchWork extends Error {
  /** The innermost expression that was being translated. */
  reference: bigint | undefined;
}

let current: Sharing | undefined;

/**
 * While steps are unrolled, equal terms are one object, an integer with few possible values is a
 * list of cases, and a finite set is listed at once. Without that, each step would multiply the
 * size of the last. A proof has one step, and keeps its formulas as they were written.
 */
export class Sharing {
  readonly terms = new Map<string, object>();
  readonly identities = new Map<string, number>();
  readonly equalities = new Map<string, object>();
  spent = 0;

  constructor(readonly limit: number) {}

  /** `work` must not wait: a proof may be translated in the meantime. */
  during<T>(work: () => T): T {
    const outer = swap(this);
    try {
      return work();
    } finally {
      swap(outer);
    }
  }
}

function swap(next: Sharing | undefined): Sharing | undefined {
  const outer = current;
  current = next;
  return outer;
}

export const sharing = (): Sharing | undefined => current;

export function spend(work: number): void {
  if (current && (current.spent += work) > current.limit)
    throw new TooMuchWork(`the formulas need more than ${current.limit} units of work`);
}

/** The entry of a table, which is made at the first request. */
export function cached<K, T extends object>(table: Map<K, object>, key: K, make: () => T): T {
  let known = table.get(key) as T | undefined;
  if (known === undefined) table.set(key, (known = make()));
  return known;
}
