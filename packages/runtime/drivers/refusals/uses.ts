// Each reason for which a use is refused, and each way to attempt one.
import { authorize, combine, defineScope, restrict, startUse, type Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, lend, limited, logged, requireApproval, revocable } from "@capward/runtime";
import { entry } from "../../../core/drivers/shared/table.js";
import { untyped } from "../../../core/drivers/shared/untyped.js";

const files = (): Cap<"fs"> => testRoot().grant("fs", "net.listen");
const ACCESS = { permission: "fs.read", target: "real", written: "t" } as const;

function fail(): never {
  throw new RangeError("enough");
}

const refusing = (): Cap => files().within(defineScope("fs", () => false));
const throwing = (): Cap => files().within(defineScope("fs", fail));
const checking = (check: () => unknown): Cap =>
  restrict(files(), { name: "mine", check: check as never }).cap;

/** `end` makes the refusal come about, if it does not hold from the start. */
interface Setting {
  readonly cap: unknown;
  readonly end?: () => void;
}

function revoking(reason: unknown): Setting {
  const { cap, revoke } = revocable(files());
  return { cap, end: () => revoke(reason as string) };
}

const SETTINGS: Record<string, () => Setting> = {
  revoked: () => revoking(""),
  revokedWithText: () => revoking("enough"),
  revokedWithError: () => revoking(new RangeError("enough")),
  revokedWithNumber: () => revoking(1),
  revokedWithTrap: () =>
    revoking(Object.defineProperty({ name: "Trap" }, "message", { get: fail })),
  disposed() {
    const made = revocable(files());
    return { cap: made.cap, end: made[Symbol.dispose] };
  },
  aborted() {
    const controller = new AbortController();
    const { cap } = revocable(files(), { signal: controller.signal });
    return { cap, end: () => controller.abort(new RangeError("enough")) };
  },
  expired() {
    let now = 0;
    return { cap: expiring(files(), { ms: 5, clock: () => now }).cap, end: () => (now = 5) };
  },
  forged: () => ({ cap: {} }),
  forgedText: () => ({ cap: "a secret" }),
  lacking: () => ({ cap: testRoot().grant("net") }),
  sibling: () => ({ cap: testRoot().grant("fs.write", "net") }),
  everything: () => limited(testRoot().grant("*"), { uses: 0 }),
  returned: () => ({ cap: lend(files(), (cap) => cap) }),
  thrown() {
    try {
      return lend(files(), (cap) => {
        throw Object.assign(new Error("enough"), { cap });
      });
    } catch (error) {
      return error as Setting;
    }
  },
  exhausted: () => limited(files(), { uses: 0 }),
  unapproved: () => requireApproval(files(), { of: 2, need: 1 }),
  checkThrows: () => ({ cap: checking(fail) }),
  ownRefusal: () => ({
    cap: checking(() => ({
      code: "ERR_CAP_EXHAUSTED",
      reason: "it is night",
      cause: new RangeError(),
    })),
  }),
  emptyRefusal: () => ({ cap: checking(() => ({})) }),
  outOfScope: () => ({ cap: refusing() }),
  scopeThrows: () => ({ cap: throwing() }),
  firstScopeThrows: () => ({ cap: combine(throwing(), refusing()) }),
  lastScopeThrows: () => ({ cap: combine(refusing(), throwing()) }),
  sinkThrows: () => logged(files(), { sink: fail }),
};

export function refuseUse(why?: string, way?: string, amid = (cap: Cap): Cap => cap): void {
  const setting = entry(SETTINGS, why)();
  const cap = untyped(amid(setting.cap as Cap));
  const use = startUse(cap);
  if (way === "ended") {
    use.authorize(ACCESS, ACCESS);
    use.authorize({ permission: "fs.write", target: "later" });
  }
  setting.end?.();
  const ways = {
    authorize: () => authorize(cap, "fs.read", "t"),
    untargeted: () => authorize(cap, "fs.read"),
    access: () => use.authorize(ACCESS),
    accesses: () => use.authorize(ACCESS, { permission: "fs.write", target: "later" }),
    require: () => use.require("fs.read", "t"),
    ended() {
      const error = use.ended();
      if (error) throw error;
    },
  };
  entry(ways, way)();
}
