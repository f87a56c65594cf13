/**
 * Every permission that the compiler knows. Merge into it to add your own.
 *
 * @example
 * declare module "capward" {
 *   interface Permissions { db: true; "db.read": true }
 * }
 */
export interface Permissions {
  fs: true;
  "fs.read": true;
  "fs.write": true;
  net: true;
  "net.connect": true;
  "net.listen": true;
  env: true;
  "env.read": true;
  "env.write": true;
  process: true;
  "process.spawn": true;
  "process.spawn.confined": true;
  "process.thread": true;
}

/** A dotted name from {@link Permissions}, or `*` for all of them. */
export type Permission = Extract<keyof Permissions, string> | "*";

/** `P` and every permission that it covers. */
export type Covered<P> = P extends "*"
  ? Permission
  : Extract<Permission, P | `${P & string}.${string}`>;

/** `T` if it is exactly one type. A union says only that one of its cases holds, so it proves none. */
export type Single<T, Whole = T> = 0 extends 1 & T
  ? never
  : T extends unknown
    ? [Whole] extends [T]
      ? T
      : never
    : never;

/** The permissions that an argument list is certain to name. */
export type Named<T> =
  Single<T> extends infer One
    ? One extends readonly [infer First, ...infer Rest]
      ? (Single<First> & Permission) | Named<Rest>
      : never
    : never;

/** What is left of `P` inside `Family`. */
export type Meet<P, Family> =
  P extends Covered<Family> ? P : Family extends Covered<P> ? Family : never;
