import { CapError } from "@capward/core";
import { compareBy, serialOf } from "@capward/core/internal";
import { layoutOf, type FlagSet } from "./flags/set.js";
import { forged, freeze, MINT, seal } from "./seal.js";

const { get } = Reflect;

/**
 * A value that is given out only for the rights that it carries.
 *
 * @example
 * const show = (page: Guarded<string>) => page.access(Rights.READ) ?? "hidden";
 */
export class Guarded<
  out T,
  in out Name extends string = "Rights",
  in out Flag extends string = "READ" | "WRITE" | "EXECUTE",
> {
  readonly #value: T;
  readonly #rights: FlagSet<Name, Flag>;

  static {
    compareBy(this.prototype, serialOf);
    seal(this);
  }

  constructor(mint: typeof MINT, value: T, rights: FlagSet<Name, Flag>) {
    if (mint !== MINT) throw forged("guard", "guard()");
    this.#value = value;
    this.#rights = rights;
    freeze(this);
  }

  get rights(): FlagSet<Name, Flag> {
    if (!(#rights in Object(this))) throw forged("guard", "guard()");
    return this.#rights;
  }

  /** Whether it holds all of `needed`. Asking for nothing is an error, as any guard would pass. */
  canAccess(needed: FlagSet<Name, Flag>): boolean {
    return holds(this, needed);
  }

  access(needed: FlagSet<Name, Flag>): T | undefined {
    return holds(this, needed) ? this.#value : undefined;
  }

  /** Throws `error`, or what it returns for the missing rights; by default `ERR_CAP_PERMISSION`. */
  accessOrThrow(
    needed: FlagSet<Name, Flag>,
    error?: Error | ((missing: FlagSet<Name, Flag>) => Error),
  ): T {
    if (holds(this, needed)) return this.#value;
    if (typeof error === "function") throw error(needed.difference(this.#rights));
    throw error ?? lacking(needed, this.#rights);
  }

  /** The same value with fewer rights. */
  narrow(rights: FlagSet<Name, Flag>): Guarded<T, Name, Flag> {
    if (!rightsOf(this).contains(rights)) throw lacking(rights, this.#rights);
    return new Guarded(MINT, this.#value, rights);
  }
}

/** Goes past any `rights` property that the receiver of a borrowed method has. */
function rightsOf<Name extends string, Flag extends string>(
  guarded: Guarded<unknown, Name, Flag>,
): FlagSet<Name, Flag> {
  return get(Guarded.prototype, "rights", guarded) as FlagSet<Name, Flag>;
}

function holds<Name extends string, Flag extends string>(
  guarded: Guarded<unknown, Name, Flag>,
  needed: FlagSet<Name, Flag>,
): boolean {
  const allowed = rightsOf(guarded).contains(needed);
  if (needed.isEmpty) throw CapError.argument("needed", "at least one right", String(needed));
  return allowed;
}

function lacking(needed: { toString(): string }, held: { toString(): string }): CapError {
  const permission = needed.toString();
  return new CapError(
    "ERR_CAP_PERMISSION",
    `${permission} was asked of a guard that holds ${held.toString()}. Ask its creator for a wider one.`,
    { permission },
  );
}

/**
 * Puts `value` behind `rights`. Hand out `guarded`, and keep `accessUnchecked`.
 *
 * @example
 * const { guarded, accessUnchecked } = guard(settings, Rights.READ);
 */
export function guard<T, Name extends string, Flag extends string>(
  value: T,
  rights: FlagSet<Name, Flag>,
): { readonly guarded: Guarded<T, Name, Flag>; readonly accessUnchecked: () => T } {
  layoutOf(rights);
  return freeze({ guarded: new Guarded(MINT, value, rights), accessUnchecked: () => value });
}
