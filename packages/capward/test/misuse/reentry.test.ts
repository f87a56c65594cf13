import {
  authorize,
  combine,
  defineScope,
  limited,
  logged,
  machine,
  restrict,
  revocable,
  startUse,
  state,
} from "capward";
import { testRoot } from "capward/testing";
import { expect, test } from "vitest";
import { outcome } from "./outcome.js";

const database = () => testRoot().grant("db");
const use = (cap) => outcome(() => authorize(cap, "db", "users"));
const broken = () => {
  throw new Error("broken");
};

/** Each derives a capability that calls `callback` in the middle of a decision. */
const CALLBACKS = Object.entries({
  scope: (cap, callback) => cap.within(defineScope("db", () => (callback(), true))),
  reserve: (cap, callback) => restrict(cap, { name: "custom", reserve: () => void callback() }).cap,
  announce: (cap, callback) => restrict(cap, { name: "custom", announce: callback }).cap,
  sink: (cap, sink) => logged(cap, { sink }).cap,
});

test.each(CALLBACKS)("a %s that uses the capability cannot spend one use twice", (_, derive) => {
  const { cap, remaining } = limited(database(), { uses: 1 });
  const seen = [];
  seen.push(use(derive(cap, () => seen.push(use(cap)))));
  expect(new Set(seen)).toEqual(new Set(["ERR_CAP_EXHAUSTED", "allowed"]));
  expect(remaining()).toBe(0);
});

test.each(CALLBACKS)("a %s that revokes refuses the use under way, at no cost", (_, derive) => {
  const budget = limited(database(), { uses: 1 });
  const { cap, revoke } = revocable(budget.cap);
  expect(use(derive(cap, () => revoke()))).toBe("ERR_CAP_REVOKED");
  expect(budget.remaining()).toBe(1);
});

test.each(["check", "reserve", "announce", "record"])(
  "a holder's %s that throws hides nothing from the owner's log",
  (hook) => {
    const { cap, entries } = logged(database());
    expect(use(restrict(cap, { name: "custom", [hook]: broken }).cap)).toBe("ERR_CAP_UNAPPROVED");
    expect(entries().at(-1)).toMatchObject({ target: "users", allowed: false });
  },
);

test("a holder's watch that throws does not keep a resource open", () => {
  const owner = revocable(database());
  const own = restrict(testRoot().grant("env"), { name: "custom", watch: broken });
  const resource = startUse(combine(owner.cap, own.cap));
  let closings = 0;
  resource.authorize({ permission: "db" }, { permission: "env" });
  outcome(() => resource.onEnd(() => closings++));
  owner.revoke();
  expect(closings).toBe(1);
});

test("a sink cannot use the capability that it logs", () => {
  const seen = [];
  const { cap } = logged(database(), { sink: () => seen.push(use(cap)) });
  expect(use(cap)).toBe("allowed");
  expect(seen).toEqual(["ERR_CAP_UNAPPROVED"]);
});

test("a listener finds the capability ended, and cannot spare the next resource", () => {
  const { cap, revoke } = revocable(database());
  const seen = [];
  for (let i = 0; i < 2; i++) {
    const resource = startUse(cap);
    resource.authorize({ permission: "db" });
    resource.onEnd(() => {
      seen.push(use(cap));
      revoke();
      broken();
    });
  }
  revoke();
  expect(seen).toEqual(["ERR_CAP_REVOKED", "ERR_CAP_REVOKED"]);
});

test("a transition cannot be made again from inside itself", () => {
  const seen = [];
  const again = () => void seen.push(outcome(() => unpaid.pay()));
  const unpaid = machine({ unpaid: state(), paid: state() })
    .transition("pay", { from: "unpaid", to: "paid", run: again })
    .build({ initial: "unpaid", onTransition: again })
    .create();
  expect(unpaid.pay().state).toBe("paid");
  expect(seen).toEqual(["ERR_CAP_CONSUMED", "ERR_CAP_CONSUMED"]);
});
