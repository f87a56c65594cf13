import { CapError } from "@capward/core";
import { compareBy, serialOf } from "@capward/core/internal";
import { forged, freeze, MINT, seal } from "../seal.js";

/** What the sets of one definition share. Its identity tells definitions apart. */
export interface Layout {
  readonly name: string;
  readonly flags: readonly (readonly [name: string, bit: bigint])[];
  readonly all: bigint;
}

let stateOf: (value: unknown) => { layout: Layout; bits: bigint } | undefined;

/**
 * An immutable set of the flags of one definition.
 *
 * @example
 * Rights.READ.union(Rights.WRITE).contains(Rights.READ); // true
 */
export class FlagSet<in out Name extends string, in out Flag extends string> {
  readonly #state: { layout: Layout; bits: bigint };

  static {
    stateOf = (value) =>
      typeof value === "object" && value !== null && #state in value ? value.#state : undefined;
    compareBy(this.prototype, (set) =>
      #state in set ? `${serialOf(set.#state.layout)} bits ${set.#state.bits}` : undefined,
    );
    seal(this);
  }

  constructor(mint: typeof MINT, layout: Layout, bits: bigint) {
    if (mint !== MINT) throw forged("flag set", "defineFlags");
    this.#state = { layout, bits };
    freeze(this);
  }

  /** The name of its definition. */
  get definition(): Name {
    return layoutOf(this).name as Name;
  }

  get bits(): bigint {
    return genuine(this).bits;
  }

  get size(): number {
    return [...this].length;
  }

  get isEmpty(): boolean {
    return this.bits === 0n;
  }

  union(other: FlagSet<Name, Flag>): FlagSet<Name, Flag> {
    return derive(this, other, (a, b) => a | b);
  }

  intersection(other: FlagSet<Name, Flag>): FlagSet<Name, Flag> {
    return derive(this, other, (a, b) => a & b);
  }

  difference(other: FlagSet<Name, Flag>): FlagSet<Name, Flag> {
    return derive(this, other, (a, b) => a & ~b);
  }

  toggle(other: FlagSet<Name, Flag>): FlagSet<Name, Flag> {
    return derive(this, other, (a, b) => a ^ b);
  }

  complement(): FlagSet<Name, Flag> {
    const { layout, bits } = genuine(this);
    return new FlagSet(MINT, layout, layout.all & ~bits);
  }

  /** Whether it has every flag of `other`. */
  contains(other: FlagSet<Name, Flag>): boolean {
    return (bitsIn(layoutOf(this), other) & ~this.bits) === 0n;
  }

  intersects(other: FlagSet<Name, Flag>): boolean {
    return (bitsIn(layoutOf(this), other) & this.bits) !== 0n;
  }

  equals(other: FlagSet<Name, Flag>): boolean {
    return bitsIn(layoutOf(this), other) === this.bits;
  }

  /** The names of its flags, in the order of the definition. */
  *[Symbol.iterator](): IterableIterator<Flag> {
    const { layout, bits } = genuine(this);
    for (const [name, bit] of layout.flags) if (bits & bit) yield name as Flag;
  }

  /** The text that `parse` reads. */
  toString(): string {
    return [...this].join(" | ") || "empty";
  }

  toJSON(): string {
    return this.toString();
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.definition}(${this.toString()})`;
  }
}

function genuine(value: unknown): { layout: Layout; bits: bigint } {
  const state = stateOf(value);
  if (state === undefined) throw forged("flag set", "defineFlags");
  return state;
}

function derive<Name extends string, Flag extends string>(
  left: FlagSet<Name, Flag>,
  right: unknown,
  operation: (left: bigint, right: bigint) => bigint,
): FlagSet<Name, Flag> {
  const { layout, bits } = genuine(left);
  return new FlagSet(MINT, layout, operation(bits, bitsIn(layout, right)));
}

export function layoutOf(set: unknown): Layout {
  return genuine(set).layout;
}

export function belongsTo(layout: Layout, value: unknown): boolean {
  return stateOf(value)?.layout === layout;
}

/** The bits of `set`, which must be a genuine set of this definition. */
export function bitsIn(layout: Layout, set: unknown): bigint {
  if (typeof set !== "object" || set === null)
    throw CapError.argument("flags", `a set of ${layout.name}`, set);
  const state = genuine(set);
  if (state.layout === layout) return state.bits;
  throw new CapError(
    "ERR_CAP_ARGUMENT",
    `flags must be a set of ${layout.name}; got one of another definition, named ${state.layout.name}.`,
  );
}
