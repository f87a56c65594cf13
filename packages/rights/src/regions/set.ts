import { CapError } from "@capward/core";
import { bitsIn, layoutOf, type FlagSet, type Layout } from "../flags/set.js";
import { freeze } from "../seal.js";
import { RegionBackendError, RegionOverlapError } from "./errors.js";
import { checkOptions } from "./options.js";
import { checkInteger, endOf } from "./range.js";
import { isPromise } from "./realm.js";
import { RegionTree } from "./tree.js";
import type { Region, RegionBackend } from "./types.js";

const LIMIT = Number.MAX_SAFE_INTEGER;
const OPERATIONS = ["map", "unmap", "protect"] as const;

/** Frozen, since the back end sees a region before the set records it. */
function region<Flags>(start: number, end: number, rights: Flags): Region<Flags> {
  return freeze({ start, end, rights });
}

/**
 * Rights over disjoint ranges of addresses, kept in step with a back end.
 *
 * @example
 * const regions = new RegionSet(Rights, { size: 65536 });
 * regions.map(0, 8192, Rights.all);
 * regions.protect(4096, 4096, Rights.READ);
 */
export class RegionSet<in out Name extends string, in out Flag extends string> {
  readonly #tree = new RegionTree<FlagSet<Name, Flag>>();
  readonly #layout: Layout;
  readonly #low: number;
  readonly #high: number;
  readonly #backend: RegionBackend<FlagSet<Name, Flag>> | undefined;
  #inBackend = false;

  constructor(
    definition: { readonly all: FlagSet<Name, Flag> },
    options: {
      start?: number;
      size?: number;
      backend?: RegionBackend<FlagSet<NoInfer<Name>, NoInfer<Flag>>>;
    } = {},
  ) {
    const all: unknown = definition?.all;
    if (!all) throw CapError.argument("definition", "a result of defineFlags", definition);
    checkOptions(options, "start", "size", "backend");
    const { start = 0, size, backend } = options;
    checkInteger("start", start, 0, LIMIT - 1);
    if (backend !== undefined && OPERATIONS.some((name) => typeof backend?.[name] !== "function"))
      throw CapError.argument("backend", "an object with map, unmap and protect", backend);
    this.#layout = layoutOf(all);
    this.#low = start;
    this.#high = size === undefined ? LIMIT : endOf(start, size, 0, LIMIT);
    this.#backend = backend;
  }

  /** How many regions there are. */
  get count(): number {
    return this.#tree.count;
  }

  /** Adds a region. An overlap is refused, or with `replace` unmapped first. */
  map(
    start: number,
    size: number,
    rights: FlagSet<Name, Flag>,
    options: { replace?: boolean } = {},
  ): Region<FlagSet<Name, Flag>> {
    const end = this.#beginChange(start, size);
    bitsIn(this.#layout, rights);
    checkOptions(options);
    const { replace = false } = options;
    if (typeof replace !== "boolean") throw CapError.argument("replace", "a boolean", replace);
    if (replace) this.#rewrite(start, end);
    const next = this.#tree.after(start);
    if (next && next.start < end) throw new RegionOverlapError(next);
    const added = region(start, end, rights);
    this.#tell("map", added);
    this.#tree.insert(added);
    return added;
  }

  /** Frees what is mapped in the range. A region across its edge shrinks or splits. */
  unmap(start: number, size: number): void {
    this.#rewrite(start, this.#beginChange(start, size));
  }

  /** Sets the rights of what is mapped in the range. A region across its edge splits. */
  protect(start: number, size: number, rights: FlagSet<Name, Flag>): void {
    const end = this.#beginChange(start, size);
    bitsIn(this.#layout, rights);
    this.#rewrite(start, end, rights);
  }

  clear(): void {
    this.unmap(this.#low, this.#high - this.#low);
  }

  /** The region that holds `address`. */
  find(address: number): Region<FlagSet<Name, Flag>> | undefined {
    checkInteger("address", address, 0, LIMIT);
    const next = this.#tree.after(address);
    return next && next.start <= address ? next : undefined;
  }

  /** The lowest address with `size` free after it. `align` is a power of two. */
  findFree(size: number, options: { from?: number; align?: number } = {}): number | undefined {
    checkOptions(options, "from", "align");
    const { from = 0, align = 1 } = options;
    checkInteger("size", size, 1, LIMIT);
    checkInteger("from", from, 0, LIMIT);
    if (!Number.isSafeInteger(align) || !/^10*$/.test(align.toString(2)))
      throw CapError.argument("align", "a power of two", align);
    const at = this.#tree.fit(Math.max(from, this.#low), size, align);
    return this.#high - at >= size ? at : undefined;
  }

  /** The regions, lowest first. */
  *[Symbol.iterator](): IterableIterator<Region<FlagSet<Name, Flag>>> {
    for (let at = 0, next; (next = this.#tree.after(at));) {
      at = next.end;
      yield next;
    }
  }

  #beginChange(start: number, size: number): number {
    if (this.#inBackend)
      throw new CapError("ERR_CAP_ARGUMENT", "A back end must not change the set that calls it.");
    return endOf(start, size, this.#low, this.#high);
  }

  /** Records each part only once the back end has done it, so a failure leaves the two agreed. */
  #rewrite(start: number, end: number, rights?: FlagSet<Name, Flag>): void {
    for (let at = start; at < end;) {
      const old = this.#tree.after(at);
      if (!old || old.start >= end) return;
      const part = region(Math.max(at, old.start), Math.min(end, old.end), rights ?? old.rights);
      this.#tell(rights ? "protect" : "unmap", part);
      this.#tree.remove(old);
      if (old.start < part.start) this.#tree.insert(region(old.start, part.start, old.rights));
      if (rights) this.#tree.insert(part);
      if (part.end < old.end) this.#tree.insert(region(part.end, old.end, old.rights));
      at = part.end;
    }
  }

  #tell(operation: (typeof OPERATIONS)[number], part: Region<FlagSet<Name, Flag>>): void {
    this.#inBackend = true;
    try {
      const result: unknown = this.#backend?.[operation](part);
      if (isPromise(result)) throw CapError.argument("backend", "synchronous", result);
    } catch (cause) {
      throw new RegionBackendError(operation, part, cause);
    } finally {
      this.#inBackend = false;
    }
  }
}
