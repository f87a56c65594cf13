import type { Driver, Pick } from "@capward/conformance";
import { allows, authorize, restrict, startUse, type Restriction } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, logged } from "@capward/runtime";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";
import { untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";

const USES = 2;
const ORDERS = [
  ["limited", "logged", "spare", "meter", "witness"],
  ["witness", "meter", "spare", "logged", "limited"],
  ["meter", "limited", "witness", "logged", "spare"],
  ["spare", "witness", "logged", "meter", "limited"],
] as const;

class System {
  cap: AnyCap = untyped(testRoot().grant("*"));
  broken = "";
  close: (() => void) | undefined;
  /** What each custom budget has set aside and not been told to give back. */
  readonly taken = { meter: 0, spare: 0 };
  remaining = (): number => USES;
  allowedEntries = (): number => 0;

  constructor(pick: Pick) {
    for (const layer of pick(ORDERS)) {
      if (layer === "limited") {
        ({ cap: this.cap, remaining: this.remaining } = limited(this.cap, { uses: USES }));
      } else if (layer === "logged") {
        const { cap, entries } = logged(this.cap);
        this.cap = cap;
        this.allowedEntries = () => entries().filter(({ allowed }) => allowed).length;
      } else this.cap = restrict(this.cap, this.#custom(layer)).cap;
    }
  }

  #custom(name: "meter" | "spare" | "witness"): Restriction {
    const hook = (stage: string) => (): undefined => {
      if (this.broken === `${name}.${stage}`) throw new Error(`${this.broken} failed`);
    };
    const hooks = {
      name,
      check: hook("check"),
      announce: hook("announce"),
      record: hook("record"),
    };
    if (name === "witness") return hooks;
    return {
      ...hooks,
      reserve: () => {
        hook("reserve")();
        this.taken[name]++;
        return undefined;
      },
      settle: (keep) => {
        hook("settle")();
        if (!keep) this.taken[name]--;
      },
      watch: () => (hook("watch")(), hook("unwatch")),
    };
  }
}

function open(system: System): void {
  const use = startUse(system.cap);
  use.authorize({ permission: "db" });
  const stop = use.onEnd(() => (system.close = undefined));
  if (!use.ended()) system.close = stop;
}

export default {
  start: (_initial, pick) => new System(pick),
  actions: {
    Break: (system, { of, name }: { of: string; name: string }) => (
      (system.broken = `${of}.${name}`),
      "Done"
    ),
    Mend: (system) => ((system.broken = ""), "Done"),
    Use: ({ cap }) => outcomeOf(() => authorize(cap, "db"), "Allowed"),
    Ask: ({ cap, remaining }) =>
      allows(cap, "db") ? "Allowed" : remaining() === 0 ? "Exhausted" : "Unapproved",
    Open: (system) => outcomeOf(() => open(system), "Allowed"),
    Close: (system) =>
      outcomeOf(() => {
        system.close?.();
        system.close = undefined;
      }),
  },
  observe: ({ remaining, taken, allowedEntries, close }) => ({
    view: {
      limited: USES - remaining(),
      meters: new Set(Object.values(taken)),
      logged: allowedEntries(),
      isOpen: close !== undefined,
    },
  }),
  outcomes: ["Done", "Allowed", "Unapproved", "Exhausted"],
} satisfies Driver<System>;
