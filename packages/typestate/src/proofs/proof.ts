import { CapError } from "@capward/core";
import { during, type Settled } from "./lifetime.js";
import { freeze, mint, quoteName, type Token } from "./token.js";

declare const kind: unique symbol;

/**
 * Evidence that the issuer of `Name` vouched for something.
 *
 * @example
 * function build(proof: Proof<"docker found">): void {}
 */
export interface Proof<in out Name extends string | symbol> extends Token {
  readonly name: Name;
  readonly [kind]: (name: Name) => Name;
}

/**
 * Checks proofs of one kind and cannot make any, so it is safe to share.
 *
 * @example
 * export const dockerFound: ProofVerifier<"docker found"> = docker.verifier;
 */
export interface ProofVerifier<in out Name extends string | symbol> {
  /** Returns nothing or throws. Uses up a single-use proof. */
  readonly verify: (proof: Proof<Name>) => void;
  /** Whether `verify` would pass now. Uses up nothing. */
  readonly accepts: (value: unknown) => boolean;
}

/**
 * Makes proofs of one kind. Keep it in the module that does the checking.
 *
 * @example
 * const docker: ProofIssuer<"docker found"> = defineProof("docker found");
 */
export interface ProofIssuer<in out Name extends string | symbol> {
  /** A proof that stays valid. */
  readonly issue: () => Proof<Name>;
  /** A proof that passes `verify` once. */
  readonly issueOnce: () => Proof<Name>;
  /** A proof that is valid until `callback` returns or throws, or its promise settles. */
  readonly issueDuring: <R>(callback: (proof: Proof<Name>) => R) => Settled<R>;
  readonly verifier: ProofVerifier<Name>;
}

interface Life {
  readonly isSingleUse: boolean;
  status: "valid" | "consumed" | "revoked";
}

/**
 * A new kind of proof, distinct at run time from every other. Name it with a `const` symbol to
 * make its type distinct too, whatever other kinds are called.
 *
 * @example
 * const docker = defineProof("docker found");
 * docker.verifier.verify(docker.issue());
 */
export function defineProof<const Name extends string | symbol>(name: Name): ProofIssuer<Name> {
  const label = `a proof of ${quoteName(name)}`;
  const { make, owns, open } = mint<Life>({
    label,
    advice: "Pass on the very object that this kind's issuer made.",
  });
  const proofWith = (life: Life): Proof<Name> => make(life, { name }) as Proof<Name>;

  function verify(proof: Proof<Name>): void {
    const life = open(proof);
    if (life.status === "consumed")
      throw new CapError(
        "ERR_CAP_CONSUMED",
        `Got ${label} that was for one use, and has been used. Ask its issuer for another.`,
      );
    if (life.status === "revoked")
      throw new CapError(
        "ERR_CAP_REVOKED",
        `Got ${label} that ended with its callback. Use it, and await that work, inside the callback.`,
      );
    if (life.isSingleUse) life.status = "consumed";
  }

  return freeze<ProofIssuer<Name>>({
    issue: () => proofWith({ isSingleUse: false, status: "valid" }),
    issueOnce: () => proofWith({ isSingleUse: true, status: "valid" }),
    issueDuring(callback) {
      const life: Life = { isSingleUse: false, status: "valid" };
      return during(proofWith(life), callback, () => (life.status = "revoked"));
    },
    verifier: freeze({
      verify,
      accepts: (value: unknown) => owns(value) && open(value).status === "valid",
    }),
  });
}
