import { CapError } from "@capward/core";
import { freeze, MINT } from "../seal.js";
import { belongsTo, FlagSet, type Layout } from "./set.js";

/**
 * What `defineFlags` returns: a set for each name, and the ways to make others.
 *
 * @example
 * Rights.parse("READ | WRITE").equals(Rights.fromBits(3)); // true
 */
export type FlagDefinition<
  Name extends string,
  Flag extends string,
  Composite extends string = never,
> = { readonly [Key in Flag | Composite]: FlagSet<Name, Flag> } & {
  readonly all: FlagSet<Name, Flag>;
  readonly empty: FlagSet<Name, Flag>;
  readonly of: (...names: (Flag | Composite)[]) => FlagSet<Name, Flag>;
  readonly fromBits: (bits: number | bigint) => FlagSet<Name, Flag>;
  readonly parse: (text: string) => FlagSet<Name, Flag>;
  readonly is: (value: unknown) => value is FlagSet<Name, Flag>;
};

const RESERVED = ["all", "empty", "of", "fromBits", "parse", "is"];

function toBits(name: string, value: unknown): bigint {
  if (typeof value === "bigint" && value >= 0n) return value;
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) return BigInt(value);
  throw CapError.argument(name, "a bigint or a safe integer, and not negative", value);
}

function entriesOf(name: string, record: unknown): [string, unknown][] {
  if (typeof record !== "object" || record === null || Array.isArray(record))
    throw CapError.argument(name, "an object keyed by name", record);
  return Object.entries(record);
}

/**
 * Defines a family of flag sets. Each flag is one bit; a composite names several flags.
 *
 * @example
 * const Mode = defineFlags("Mode", { VIEW: 1, EDIT: 2, OWN: 1n << 40n }, { AUTHOR: ["VIEW", "EDIT"] });
 */
export function defineFlags<
  Name extends string,
  Flag extends string,
  Composite extends string = never,
>(
  name: Name,
  flags: Readonly<Record<Flag, number | bigint>>,
  composites?: Readonly<Record<Composite, readonly NoInfer<Flag>[]>>,
): FlagDefinition<Name, Flag, Composite> {
  if (typeof name !== "string" || !/^[\w.-]+$/.test(name))
    throw CapError.argument("name", "made of letters, digits, _, . and -", name);
  const known = new Map<unknown, bigint>();
  const declare = (key: string, bits: bigint): void => {
    if (!/^[A-Za-z]\w*$/.test(key) || RESERVED.includes(key) || known.has(key))
      throw CapError.argument("A flag's name", `an unused word, not ${RESERVED.join(", ")}`, key);
    known.set(key, bits);
  };
  const lookUp = (keys: readonly unknown[]): bigint =>
    keys.reduce<bigint>((sum, key) => {
      const bits = known.get(key);
      if (bits !== undefined) return sum | bits;
      throw CapError.argument(`A flag of ${name}`, `one of ${[...known.keys()].join(", ")}`, key);
    }, 0n);

  let all = 0n;
  const singles = entriesOf("flags", flags).map(([key, value]) => {
    const bit = toBits(key, value);
    if (bit === 0n || bit & (bit - 1n) || bit & all)
      throw CapError.argument(key, "a single bit that no other flag has", value);
    declare(key, bit);
    all |= bit;
    return [key, bit] as const;
  });
  for (const [key, parts] of entriesOf("composites", composites ?? {})) {
    if (!Array.isArray(parts)) throw CapError.argument(key, "a list of flag names", parts);
    declare(key, lookUp(parts));
  }

  const layout: Layout = { name, flags: singles, all };
  const make = (bits: bigint): FlagSet<Name, Flag> => new FlagSet(MINT, layout, bits);
  return freeze({
    ...Object.fromEntries([...known].map(([key, bits]) => [key, make(bits)])),
    all: make(all),
    empty: make(0n),
    of: (...keys: unknown[]) => make(lookUp(keys)),
    fromBits(value: unknown) {
      const bits = toBits("bits", value);
      if (bits & ~all) throw CapError.argument("bits", `within 0x${all.toString(16)}`, value);
      return make(bits);
    },
    parse(text: unknown) {
      if (typeof text !== "string") throw CapError.argument("text", "a string", text);
      if (text.trim() === "empty") return make(0n);
      return make(lookUp(text.split("|").map((part) => part.trim())));
    },
    is: (value: unknown) => belongsTo(layout, value),
  }) as FlagDefinition<Name, Flag, Composite>;
}

/**
 * READ, WRITE and EXECUTE.
 *
 * @example
 * const rights: Rights = Rights.of("READ", "WRITE");
 */
export const Rights = defineFlags("Rights", { READ: 1, WRITE: 2, EXECUTE: 4 });
export type Rights = typeof Rights.all;
