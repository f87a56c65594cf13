import { allows, startUse, type Access, type Cap, type Use } from "@capward/core";
import { pathText } from "../paths/text.js";
import type { Held } from "../resolve/holder.js";
import { Located } from "../resolve/located.js";
import { holder } from "../resolve/platform.js";
import type { Task } from "./ambient.js";
import type { FilePermission } from "./flags.js";

export type Needs = readonly FilePermission[];

/** One call of a file operation: its use of the capability, and the descriptors that it holds. */
export class Call {
  readonly cap: Cap;
  readonly sync: boolean;
  readonly use: Use;
  readonly #held: Held[] = [];

  constructor(cap: Cap, sync: boolean) {
    this.cap = cap;
    this.sync = sync;
    this.use = startUse(cap);
  }

  /** Allows the call and gives `true` if no scope applies, so that Node can be called as it is. */
  isUnscoped(needs: Needs, path: unknown): boolean {
    if (!needs.every((permission) => allows(this.cap, permission))) return false;
    const target = pathText(path);
    this.authorize(needs.map((permission) => ({ permission, target, unscoped: true })));
    return true;
  }

  /** The path as text. Refuses, before anything touches the disk, if no path could be allowed. */
  begin(needs: Needs, path: unknown): string {
    const text = pathText(path);
    for (const permission of needs) this.use.require(permission, text);
    if (text !== undefined) return text;
    // A scope cannot judge a descriptor or a handle, and refuses what has no target.
    if (typeof path === "number" || (typeof path === "object" && path !== null && "fd" in path)) {
      this.authorize(needs.map((permission) => ({ permission })));
    }
    const message = 'The "path" argument must be of type string or an instance of Buffer or URL.';
    throw Object.assign(new TypeError(message), { code: "ERR_INVALID_ARG_TYPE" });
  }

  authorize(accesses: readonly Access[]): void {
    this.use.authorize(...(accesses as [Access]));
  }

  /** Holds what a path names until the call ends. */
  *hold(path: string): Task<Held> {
    const held = yield* holder()(this.sync, path);
    this.#held.push(held);
    return held;
  }

  releaseAllBut(count: number): void {
    while (this.#held.length > count) this.#held.pop()?.release();
  }
}

/** The accesses that `needs` amounts to on a resolved path. */
export function accessesTo(needs: Needs, real: string, written: string): Access[] {
  const facts = new Located(real);
  return needs.map((permission) => ({ permission, target: real, written, facts }));
}
