import { CapError } from "@capward/core";
import { freeze, mint, quoteName, type Token } from "./token.js";

declare const kind: unique symbol;

/**
 * A `T` that passed the check named `Name`.
 *
 * @example
 * function listen(port: Certified<number, "port">): void {}
 */
export interface Certified<out T, in out Name extends string | symbol> extends Token {
  /** Trusts the type. Where a cast may have come in between, use the certifier's `unwrap`. */
  readonly value: T;
  readonly [kind]: (name: Name) => Name;
}

/**
 * The only source of `Certified<_, Name>`. It always runs the check, so it is safe to share.
 *
 * @example
 * const port: Certifier<"port", number> = defineCertifier("port", (n: number) => n > 0);
 */
export interface Certifier<in out Name extends string | symbol, in Input, out Narrowed = unknown> {
  /** Throws `ERR_CAP_ARGUMENT` if the check fails. */
  readonly certify: <T extends Input>(value: T) => Certified<T & Narrowed, Name>;
  /** Gives `undefined` if the check fails. */
  readonly tryCertify: <T extends Input>(value: T) => Certified<T & Narrowed, Name> | undefined;
  /** The value, or `ERR_CAP_FORGED` unless this certifier certified it. */
  readonly unwrap: <T>(certified: Certified<T, Name>) => T;
}

/**
 * A check whose passing shows in the type. A type guard also lifts the value into the guarded type.
 *
 * @example
 * const admin = defineCertifier("admin", (user: User): user is Admin => user.role === "admin");
 * const boss = admin.tryCertify(user); // Certified<User & Admin, "admin"> | undefined
 */
export function defineCertifier<const Name extends string | symbol, Input, Narrowed extends Input>(
  name: Name,
  check: (value: Input) => value is Narrowed,
): Certifier<Name, Input, Narrowed>;
export function defineCertifier<const Name extends string | symbol, Input>(
  name: Name,
  check: (value: Input) => boolean,
): Certifier<Name, Input>;
export function defineCertifier(name: string | symbol, check: (value: unknown) => unknown): object {
  const quoted = quoteName(name);
  if (typeof check !== "function") throw CapError.argument("check", "a function", check);
  const { make, open } = mint<unknown>({
    label: `a value certified as ${quoted}`,
    advice: "Pass on the very object that this certifier returned.",
  });

  function tryCertify(value: unknown): Token | undefined {
    const verdict = check(value);
    // A promise is truthy, so an async check would otherwise pass everything.
    if (typeof verdict !== "boolean")
      throw CapError.argument(
        `The result of the check ${quoted}`,
        "true or false (not a promise)",
        verdict,
      );
    return verdict ? make(value, { value }) : undefined;
  }

  function certify(value: unknown): Token {
    const certified = tryCertify(value);
    if (certified) return certified;
    // The value stays out of the message: it may be a password.
    throw new CapError(
      "ERR_CAP_ARGUMENT",
      `The value did not pass the check ${quoted}. Use tryCertify where that is expected.`,
    );
  }

  return freeze({ certify, tryCertify, unwrap: open });
}
