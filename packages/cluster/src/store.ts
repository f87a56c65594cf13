import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { CapError, type Cap, type Permission } from "@capward/core";
import { applyGrant, type Grant } from "@capward/std";
import type { Calls, Row } from "./database/calls.js";
import { checkChain, documentOf, grantIn } from "./documents.js";
import type { Holdings } from "./held/holdings.js";
import { redemptionOf, type Redemption } from "./held/redemption.js";
import { errorOf, REVOKED } from "./held/refusals.js";
import { optionsOf, warnIfUndefined, wholeNumber } from "./options.js";
import { checkId, forged, hashOf, newToken } from "./token.js";

/** What the database knows of a token. It cannot be redeemed. */
export interface TokenInfo {
  readonly id: string;
  readonly parent: string | undefined;
  readonly grant: Grant;
  /** Its own budget, and what is left of that beside the uses that processes hold. */
  readonly uses: number | undefined;
  readonly left: number | undefined;
  readonly issuedAt: Date;
  readonly expiresAt: Date | undefined;
  /** "revoked" also if an ancestor is. */
  readonly state: "live" | "revoked" | "expired";
}

/** The tokens in one database. Its holder can issue any, so hand on tokens and keep this. */
export interface Store {
  /** Makes a token. With `parent`, a token, its grant, time and uses are also within that one's. */
  issue(
    grant: Grant,
    options?: { readonly uses?: number; readonly ms?: number; readonly parent?: string },
  ): Promise<{ readonly id: string; readonly token: string }>;
  /** Gives what `base` and the token's grants all allow. Their paths start at `cwd`. */
  redeem<P extends Permission>(
    base: Cap<P>,
    token: string,
    options?: { readonly cwd?: string | URL },
  ): Promise<Redemption<P>>;
  /** Ends the token and all below it: here at once, and everywhere within `staleMs`. */
  revoke(id: string): Promise<void>;
  /** Up to `limit` tokens, 100 by default, in the order of their ids. */
  list(options?: { readonly after?: string; readonly limit?: number }): Promise<TokenInfo[]>;
  /** Removes the tokens that are revoked or have expired, and gives their number. */
  prune(): Promise<number>;
  /** Releases all that was redeemed here. The database stays open. */
  close(): Promise<void>;
}

const IF_MISSING = {
  uses: "the token has no budget of its own",
  ms: "the token has no expiry of its own",
  parent: "the token is within no other",
};
const CENTURY_MS = 100 * 365 * 86_400_000;
const BEFORE_ALL = "00000000-0000-0000-0000-000000000000";
/** Pruning goes in steps, so that no statement holds its locks for long. */
const PRUNE_STEP = 1000;
/** A trade soon lets go of a row. One that stays locked is left for the next prune. */
const PRUNE_PAUSES = 20;
const PRUNE_PAUSE_MS = 50;

function infoOf({ id, parent, document, uses, left, issuedAt, expiresAt, state }: Row): TokenInfo {
  return {
    id,
    parent: parent ?? undefined,
    grant: grantIn(document),
    uses: uses ?? undefined,
    left: left === null ? undefined : Math.max(0, left),
    issuedAt: new Date(issuedAt),
    expiresAt: expiresAt === null ? undefined : new Date(expiresAt),
    state,
  };
}

export function storeOn(calls: Calls, holdings: Holdings): Store {
  return Object.freeze<Store>({
    async issue(grant, options) {
      const given = optionsOf("issue", options, "uses", "ms", "parent");
      const optional = (name: "uses" | "ms", most: number): number | undefined =>
        given[name] === undefined ? undefined : wholeNumber(name, given[name], 0, most);
      const [uses, ms] = [optional("uses", Number.MAX_SAFE_INTEGER), optional("ms", CENTURY_MS)];
      const document = documentOf(grant);
      warnIfUndefined("issue", options, given, IF_MISSING);
      const above =
        given.parent === undefined ? undefined : await holdings.lookUp("parent", given.parent);
      checkChain([...(above?.documents ?? []), document]);
      const [id, token] = [randomUUID(), newToken()];
      const row = { id, hash: hashOf("token", token), parent: above?.id, document, uses, ms };
      if (!(await calls.call("issue", row))) throw forged("parent");
      return { id, token };
    },

    async redeem(base, token, options) {
      const { cwd } = optionsOf("redeem", options, "cwd") as { cwd?: string | URL };
      return await holdings.revocations.during(async (revoked) => {
        const found = await holdings.lookUp("The token", token);
        // The database may have read the token before a revocation that has returned here since.
        if (found.chain.some((id) => revoked.has(id))) throw errorOf("Redeeming", REVOKED);
        const narrowed = found.documents.reduce(
          (cap, document) => applyGrant(cap, grantIn(document), { cwd }),
          base,
        );
        return redemptionOf(narrowed, holdings, holdings.hold(found));
      });
    },

    async revoke(given) {
      const id = checkId("id", given);
      if (!(await calls.call("revoke", { id }))) {
        const message = `No token has the id ${id}. It was pruned, or is in another database or schema.`;
        throw new CapError("ERR_CAP_ARGUMENT", message);
      }
      holdings.revocations.announce(id);
    },

    async list(options) {
      const { after = BEFORE_ALL, limit = 100 } = optionsOf("list", options, "after", "limit");
      const page = {
        after: checkId("after", after),
        limit: wholeNumber("limit", limit, 1, 10_000),
      };
      return (await calls.call("list", page)).map(infoOf);
    },

    async prune() {
      for (let total = 0, pauses = 0; ;) {
        const { removed, rest } = await calls.call("prune", { limit: PRUNE_STEP, tellsRest: true });
        total += removed;
        if (rest === "more") continue;
        if (rest === "none" || ++pauses > PRUNE_PAUSES) return total;
        await sleep(PRUNE_PAUSE_MS);
      }
    },

    close: () => holdings.close(),
  });
}
