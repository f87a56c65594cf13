// Rows about which member serves a use.
import { authorize, combine, defineScope, restrict, startUse } from "@capward/core";
import type { Access, Cap, Refusal } from "@capward/core";
import { asksOnly, withoutEmptyMembers } from "@capward/core/internal";
import { testRoot } from "@capward/core/testing";
import { MEMBER, takeApart } from "@capward/core/unchecked";
import { limited, logged, requireApproval, revocable } from "@capward/runtime";
import { outcomeOf } from "../../../core/drivers/shared/outcome.js";
import { entry, type Probe } from "../../../core/drivers/shared/table.js";
import { untyped, type AnyCap } from "../../../core/drivers/shared/untyped.js";

export const files = (): AnyCap => untyped(testRoot().grant("fs"));
const only = (target: string): Cap => files().within(defineScope("fs", (t) => t === target));
export const access = (target?: string): Access => ({ permission: "fs", target });
export const emptied = (cap: Cap): Cap => untyped(cap).within(defineScope("net", () => true));
const pair = (): Cap => combine(only("0"), only("1"));

function loser(code: string, agrees: boolean): Cap {
  const refusal = { code: `ERR_CAP_${code.toUpperCase()}`, reason: "it lost" } as Refusal;
  let hasLost = false;
  const check = (): Refusal | undefined => (hasLost && agrees ? refusal : undefined);
  return restrict(files(), { name: "loser", check, reserve: () => ((hasLost = true), refusal) })
    .cap;
}

function madeBy(module: string, maker: string): Cap {
  return files().within(defineScope("fs", () => true, { recipe: { module, maker, data: 0 } }));
}

const KINDS: Record<string, () => Cap> = {
  plain: files,
  keepOpen: () => revocable(files(), { keepOpen: true }).cap,
  revocable: () => revocable(files()).cap,
  limited: () => limited(files(), { uses: 1 }).cap,
  logged: () => logged(files()).cap,
  approval: () => requireApproval(files(), { of: 1, need: 1 }).cap,
  own: () => madeBy("own", "own"),
  otherMaker: () => madeBy("own", "other"),
  otherModule: () => madeBy("other", "own"),
  noRecipe: () => only("0"),
};

export const MEMBERS: Record<string, Probe> = {
  race(code = "", agrees, losers, hasSound) {
    const lost = Array.from({ length: Number(losers) }, () => loser(code, agrees === "true"));
    const cap = untyped(combine(...lost, ...(hasSound === "true" ? [files()] : [])));
    return outcomeOf(() => authorize(cap, "fs"), "Allowed");
  },
  place(place, target) {
    const claim = { ...access(target), [MEMBER]: Number(place) };
    return outcomeOf(() => startUse(pair()).authorize(claim), "Allowed");
  },
  together: (...targets) => startUse(pair()).allows(...(targets.map(access) as [Access])),
  canEnd: (...kinds) => startUse(combine(...kinds.map((kind) => entry(KINDS, kind)()))).canEnd,
  inert: (kind) => asksOnly(entry(KINDS, kind)(), { module: "own", maker: "own" }),
  compact(letters = "") {
    const [plain, log] = [files(), logged(files()).cap];
    const members = letters.split("").map((letter) => {
      const base = /[HE]/.test(letter) ? log : plain;
      return /h/i.test(letter) ? base.narrow("fs") : emptied(base);
    });
    const kept = takeApart(withoutEmptyMembers(combine(...members)));
    return kept
      .map(({ permissions, controls }) => "ehEH"[permissions.length + 2 * controls.length])
      .join("");
  },
};
