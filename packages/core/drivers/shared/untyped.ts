import type { Cap, Permission } from "@capward/core";

declare module "@capward/core" {
  interface Permissions {
    db: true;
    "db.read": true;
    "db.read.own": true;
    dbx: true;
  }
}

/** Drivers attempt what the compiler would reject, so to it every capability holds everything. */
export type AnyCap = Cap<"*">;

export function untyped(cap: Cap): AnyCap {
  return cap as AnyCap;
}

/** A set from a spec as an argument list. */
export function names(permissions: Iterable<Permission>): [Permission, ...Permission[]] {
  return [...permissions] as [Permission];
}

export function at<T>(items: readonly T[], index: number): T {
  if (!(index in items)) throw new RangeError(`the spec names item ${index} of ${items.length}`);
  return items[index] as T;
}
