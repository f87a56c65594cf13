import { CapError } from "@capward/core";

// Captured at load, so that patching them later changes no decision.
export const { assign, freeze } = Object;

/** Whoever makes tokens: a kind of proof, a check, or one branded array. Compared by identity. */
export interface Issuer {
  /** How messages name its tokens. */
  readonly label: string;
  /** How to come by one. */
  readonly advice: string;
}

// The constructor can be reached from any token. This cannot.
const KEY = {};

let create: (issuer: Issuer, hidden: unknown, shown: object) => Token;
let issuerOf: (value: unknown) => Issuer | undefined;
let hiddenIn: (token: Token) => unknown;

/** What proofs, certified values and indexes are at run time. It has no method to borrow. */
export class Token {
  readonly #issuer: Issuer;
  readonly #hidden: unknown;

  private constructor(key: unknown, issuer: Issuer, hidden: unknown, shown: object) {
    if (key !== KEY)
      throw new CapError(
        "ERR_CAP_FORGED",
        "A token cannot be constructed. Ask its issuer for one.",
      );
    this.#issuer = issuer;
    this.#hidden = hidden;
    freeze(assign(this, shown));
  }

  static {
    create = (issuer, hidden, shown) => new Token(KEY, issuer, hidden, shown);
    issuerOf = (value) =>
      typeof value === "object" && value !== null && #issuer in value ? value.#issuer : undefined;
    hiddenIn = (token) => token.#hidden;
  }
}
freeze(freeze(Token).prototype);

/** Makes tokens that carry a `Hidden`, and is alone in reading it back. */
export interface Mint<Hidden> {
  readonly make: (hidden: Hidden, shown: object) => Token;
  readonly owns: (value: unknown) => boolean;
  /** Throws `ERR_CAP_FORGED` unless this mint made `value`. */
  readonly open: (value: unknown) => Hidden;
}

export function mint<Hidden>(issuer: Issuer): Mint<Hidden> {
  return {
    make: (hidden, shown) => create(issuer, hidden, shown),
    owns: (value) => issuerOf(value) === issuer,
    open(value) {
      const actual = issuerOf(value);
      if (actual === issuer) return hiddenIn(value as Token) as Hidden;
      const got = !actual
        ? "something else (a copy does not count)"
        : actual.label === issuer.label
          ? "one from a different issuer"
          : actual.label;
      throw new CapError(
        "ERR_CAP_FORGED",
        `Expected ${issuer.label}; got ${got}. ${issuer.advice}`,
      );
    },
  };
}

/** The name of a kind as messages show it. */
export function quoteName(name: unknown): string {
  if (typeof name === "symbol") return `"${name.description ?? ""}"`;
  if (typeof name === "string" && name !== "") return `"${name}"`;
  throw CapError.argument("name", "a non-empty string or a symbol", name);
}
