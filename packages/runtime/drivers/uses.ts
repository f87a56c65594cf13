import type { Driver } from "@capward/conformance";
import {
  combine,
  authorize,
  defineScope,
  restrict,
  startUse,
  type Access,
  type Permission,
  type Refusal,
} from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { lend, limited, logged, revocable } from "@capward/runtime";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { polluted } from "./globals/polluted.js";
import { untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";

const EXHAUSTED: Refusal = { code: "ERR_CAP_EXHAUSTED", reason: "another thread was first" };
const access = (target: string): Access => ({ permission: "fs.read", target, written: "written" });
const accesses = (targets: string[]): [Access] => targets.map(access) as [Access];

function start() {
  const state = {
    armed: "",
    lost: false,
    watchers: 0,
    heard: 0,
    read: 0,
    stop: (): void => undefined,
  };
  /** True once, if this is the interference that the step asks for. */
  const fires = (what: string): boolean => state.armed === what && ((state.armed = ""), true);
  const throwsIf = (what: string): undefined => {
    if (fires(what)) throw new Error(what);
  };

  const reader = testRoot().grant("fs.read");
  const ownBudget = limited(reader, { uses: 2 });
  const a = revocable(ownBudget.cap);
  const { cap: watched } = restrict(a.cap, {
    name: "watched",
    check: () => (state.lost ? EXHAUSTED : undefined),
    reserve() {
      state.lost = fires("losesLastUse");
      return state.lost ? EXHAUSTED : undefined;
    },
    watch: () => (state.watchers++, () => state.watchers--),
  });
  const onlyA = defineScope("fs", (target) => {
    if (fires("scopeRevokes")) a.revoke();
    if (fires("scopeSpends")) authorize(ownBudget.cap, "fs.read");
    throwsIf("scopeThrows");
    return fires("scopeIsVague") ? (1 as unknown as boolean) : target === "a";
  });
  const b = revocable(reader.within(defineScope("fs", (target) => target !== "c")), {
    keepOpen: true,
  });

  // A plain grant below the shared budget lets the sink spend it without touching a member.
  const plain = testRoot().grant("env");
  const shared = limited(combine(watched.within(onlyA), b.cap, plain), { uses: 3 });
  const { cap: hooked } = restrict(shared.cap, {
    name: "hooks",
    keepOpen: true,
    check: () =>
      state.armed === "checkInventsCode"
        ? ({ code: "ERR_CAP_SCOPE" } as unknown as Refusal)
        : state.armed === "checkThrows"
          ? raise()
          : undefined,
    reserve: () => {
      if (fires("reserveSpends")) authorize(shared.cap, "env");
      return throwsIf("reserveThrows");
    },
    announce: () => throwsIf("announceThrows"),
  });
  const log = logged(hooked, {
    sink() {
      if (fires("sinkRevokes")) a.revoke();
      if (fires("sinkSpends")) outcomeOf(() => authorize(shared.cap, "env"));
      if (fires("sinkUsesLog")) outcomeOf(() => startUse(log.cap).authorize(access("b")));
    },
  });
  const cap = untyped(log.cap);
  return {
    state,
    cap,
    entries: log.entries,
    use: startUse(cap),
    members: { A: a, B: b },
    budgets: { A: ownBudget, S: shared },
  };
}

function raise(): never {
  throw new Error("the check failed");
}

type System = ReturnType<typeof start>;

function step({ state, entries }: System, action: () => unknown, success = "Done"): object {
  const verdict = outcomeOf(action, success);
  const all = entries();
  const logged = all.slice(state.read).map(({ target }) => target);
  Object.assign(state, { read: all.length, armed: "", lost: false });
  return { verdict, logged };
}

const driver: Driver<System> = {
  start,
  actions: {
    Begin: (system) =>
      step(system, () => {
        system.state.stop();
        system.state.heard = 0;
        system.use = startUse(system.cap);
      }),
    Require: (system, permission: Permission) =>
      step(system, () => system.use.require(permission, "written")),
    Authorize: (system, targets: string[], pick) => {
      const given = accesses(targets).map((each) =>
        pick([each, Object.create(each) as Access]),
      ) as [Access];
      const inherited = pick([{}, { unscoped: true, written: "other" }]);
      return step(
        system,
        () => polluted(inherited, () => system.use.authorize(...given)),
        "Allowed",
      );
    },
    async Lend(system, how: string) {
      let kept = system.cap;
      const borrow = (cap: typeof kept): void => {
        kept = cap;
        if (how !== "returns") raise();
      };
      let finished = "returns";
      try {
        const result: unknown = lend(
          testRoot().grant("*"),
          how === "rejects" ? async (cap) => borrow(cap) : borrow,
        );
        if (result instanceof Promise)
          finished = await result.then(
            () => "resolves",
            () => "rejects",
          );
      } catch {
        finished = "throws";
      }
      if (finished !== how) throw new Error(`the loan ${finished}`);
      return step(system, () => authorize(kept, "fs.read"));
    },
    // The caller of an async function expects a rejection.
    LendImitation: async () => ({
      verdict: await lend({} as AnyCap, async () => "Done").catch(refusal),
      logged: [],
    }),
    AuthorizeUnscoped: (system) =>
      step(system, () => system.use.authorize({ ...access("a"), unscoped: true }), "Allowed"),
    AllowsTogether: (system, targets: string[]) =>
      step(
        system,
        () => undefined,
        system.use.allows(...accesses(targets)) ? "Allowed" : "OutOfScope",
      ),
    // Other listeners come and go around the one that counts, and one of them throws.
    Listen: (system, _args: never, pick) =>
      step(system, () => {
        const { use, state } = system;
        const [careless, older] = [use.onEnd(raiseIfLater(use)), use.onEnd(() => undefined)];
        const own = use.onEnd(() => state.heard++);
        const newer = use.onEnd(() => undefined);
        for (const stop of pick([
          [older, newer],
          [newer, older, older],
        ]))
          stop();
        state.stop = () =>
          pick([
            [own, careless],
            [careless, own],
          ]).forEach((stop) => stop());
      }),
    Unlisten: (system) => step(system, system.state.stop),
    Revoke: (system, member: "A" | "B") => step(system, system.members[member].revoke),
    Interfere: (system, what: string) => {
      system.state.armed = what;
      return step(system, () => system.use.authorize(access("a")), "Allowed");
    },
  },
  observe: ({ state, use, budgets }) => ({
    view: {
      left: new Map(Object.entries(budgets).map(([name, { remaining }]) => [name, remaining()])),
      ended: use.ended() !== undefined,
      heard: state.heard > 1 ? "more than once" : state.heard === 1,
      watched: state.watchers > 1 ? "more than once" : state.watchers === 1,
    },
  }),
};

/** A listener that is called at once throws at its own caller, so this one does so only later. */
function raiseIfLater(use: System["use"]): () => void {
  const isLater = use.ended() === undefined;
  return () => (isLater ? raise() : undefined);
}

export default driver as Driver<unknown>;
