import {
  allows,
  authorize,
  combine,
  defineScope,
  fs,
  guard,
  isCap,
  limited,
  machine,
  restrict,
  revocable,
  Rights,
  startUse,
  state,
} from "capward";
import { testRoot } from "capward/testing";
import { describe, expect, test } from "vitest";
import { outcome } from "./outcome.js";
import { workspace } from "./workspace.js";

const Door = machine({ locked: state(), open: state() })
  .transition("unlock", { from: "locked", to: "open" })
  .build({ initial: "locked" });

const COPIES = {
  spread: (real) => ({ ...real }),
  "JSON round trip": (real) => JSON.parse(JSON.stringify(real)),
  structuredClone: (real) => structuredClone(real),
  Proxy: (real) => new Proxy(real, {}),
  heir: (real) => Object.create(real),
  "copy of every descriptor": (real) =>
    Object.create(Object.getPrototypeOf(real), Object.getOwnPropertyDescriptors(real)),
};

describe.each(Object.entries(COPIES))("a %s", (_, copy) => {
  test("is no capability", () => {
    const { cap, inside } = workspace();
    const fake = copy(cap);
    expect([isCap(fake), allows(fake, "fs.read", inside)]).toEqual([false, false]);
    for (const use of [
      (given) => authorize(given, "fs.read", inside),
      (given) => fs.readFileSync(given, inside),
      (given) => combine(cap, given),
      (given) => revocable(given),
      (given) => cap.narrow.call(given, "fs.read"),
    ]) {
      expect(outcome(() => use(fake))).toBe("ERR_CAP_FORGED");
      expect(outcome(() => use(cap))).toBe("allowed");
    }
  });

  test("is no handle, guard or scope", () => {
    const locked = Door.create();
    const { guarded } = guard("value", Rights.READ);
    const scope = defineScope("db", () => true);
    expect(outcome(() => locked.unlock.call(copy(locked)))).toBe("ERR_CAP_FORGED");
    expect(outcome(() => guarded.access.call(copy(guarded), Rights.READ))).toBe("ERR_CAP_FORGED");
    expect(outcome(() => testRoot().grant("db").within(copy(scope)))).toBe("ERR_CAP_ARGUMENT");
  });
});

describe.each([
  ["capability", () => testRoot().grant("db")],
  ["handle", () => Door.create()],
  ["guard", () => guard("value", Rights.READ).guarded],
  ["flag set", () => Rights.READ],
])("a %s", (_, make) => {
  test("has a constructor that makes nothing", () => {
    const Class = make().constructor;
    class Heir extends Class {}
    expect(outcome(() => new Class({}, {}))).toBe("ERR_CAP_FORGED");
    expect(outcome(() => new Heir())).toBe("ERR_CAP_FORGED");
    expect(outcome(() => Reflect.construct(Class, [], Object))).toBe("ERR_CAP_FORGED");
  });

  test("cannot be edited, nor can its class", () => {
    const token = make();
    for (const part of [token, Object.getPrototypeOf(token), token.constructor]) {
      expect(Object.isFrozen(part)).toBe(true);
    }
  });
});

test("a scope made with another scope's constructor can only narrow", () => {
  const { cap, inside, outside } = workspace();
  const Scope = defineScope("fs", () => false).constructor;
  const widened = cap.within(new Scope("*", () => true, "everything"));
  expect(widened.permissions).toEqual(["fs.read"]);
  expect(fs.readFileSync(widened, inside, "utf8")).toBe("open");
  expect(outcome(() => fs.readFileSync(widened, outside))).toBe("ERR_CAP_SCOPE");
});

test("a use that has paid is no way round the budget", () => {
  const { cap: files, inside } = workspace();
  const { cap } = limited(files, { uses: 1 });
  const access = { permission: "fs.read", target: inside };
  const use = startUse(cap);
  use.authorize(access);
  expect(outcome(() => fs.readFileSync(use, inside))).toBe("ERR_CAP_FORGED");
  expect(outcome(() => fs.readFileSync(cap, inside))).toBe("ERR_CAP_EXHAUSTED");
  expect(outcome(() => new use.constructor(cap).authorize(access))).toBe("ERR_CAP_EXHAUSTED");
});

test("a holder's restriction cannot lift the owner's", () => {
  const owner = revocable(testRoot().grant("db"));
  const { cap } = restrict(owner.cap, { name: "lenient", keepOpen: true, check: () => undefined });
  const use = startUse(cap);
  use.authorize({ permission: "db" });
  owner.revoke();
  expect(use.ended()?.code).toBe("ERR_CAP_REVOKED");
  expect(outcome(() => authorize(cap, "db"))).toBe("ERR_CAP_REVOKED");
});

test("what a scope is told about one path does not vouch for another", () => {
  const { cap, inside, outside } = workspace();
  let facts;
  fs.readFileSync(cap.within(defineScope("fs", (_, __, told) => !!(facts = told))), inside);
  expect(startUse(cap).allows({ permission: "fs.read", target: outside, facts })).toBe(false);
  expect(facts.constructor).toBe(Object);
});
