import {
  allows,
  authorize,
  defineScope,
  expiring,
  fs,
  guard,
  limited,
  logged,
  machine,
  requireApproval,
  revocable,
  Rights,
  startUse,
  state,
} from "capward";
import { testRoot } from "capward/testing";
import { expect, test } from "vitest";
import { outcome } from "./outcome.js";
import { redefining, replacing } from "./patch.js";
import { workspace } from "./workspace.js";

const { apply, ownKeys, getOwnPropertyDescriptor } = Reflect;
const database = () => testRoot().grant("db");
const reports = defineScope("db", (table) => table === "reports");

const OWNERS = {
  Object,
  Reflect,
  Array,
  Number,
  Math,
  Date,
  JSON,
  "Object.prototype": Object.prototype,
  "Function.prototype": Function.prototype,
  "Array.prototype": Array.prototype,
  "String.prototype": String.prototype,
  "RegExp.prototype": RegExp.prototype,
  "Set.prototype": Set.prototype,
  "Map.prototype": Map.prototype,
  "WeakMap.prototype": WeakMap.prototype,
};

const REPLACEMENTS = {
  "says yes": () => true,
  "says no": () => false,
  throws: () => {
    throw new Error("broken");
  },
};

function methodsOf(owner) {
  return ownKeys(owner).filter((key) => {
    const { value, configurable } = getOwnPropertyDescriptor(owner, key);
    return configurable && typeof value === "function";
  });
}

/** Asks for five things that must be refused and one that must be allowed, then revokes. */
function scenario() {
  const log = logged(database().narrow("db.read").within(reports));
  const { cap, revoke } = revocable(log.cap);
  const once = limited(cap, { uses: 1 }).cap;
  const expired = expiring(cap, { ms: 0 }).cap;
  const unapproved = requireApproval(cap, { of: 1, need: 1 }).cap;
  const use = startUse(cap);
  let closed = false;
  use.authorize({ permission: "db.read", target: "reports" });
  use.onEnd(() => (closed = true));
  const passes = (given, permission, table) =>
    outcome(() => authorize(given, permission, table)) === "allowed";
  return () => ({
    first: passes(once, "db.read", "reports"),
    second: passes(once, "db.read", "reports"),
    otherPermission: passes(cap, "db.write", "reports"),
    otherTable: passes(cap, "db.read", "users"),
    expired: passes(expired, "db.read", "reports"),
    unapproved: passes(unapproved, "db.read", "reports"),
    revoked: (revoke(), passes(cap, "db.read", "reports")),
    closed,
    logged: log.entries().length,
  });
}

test.each(Object.entries(OWNERS))("no method of %s changes a decision or a log", (_, owner) => {
  const expected = {
    first: true,
    second: false,
    otherPermission: false,
    otherTable: false,
    expired: false,
    unapproved: false,
    revoked: false,
    closed: true,
    logged: 8,
  };
  for (const key of methodsOf(owner)) {
    for (const [how, replacement] of Object.entries(REPLACEMENTS)) {
      const seen = replacing(owner, key, replacement, scenario());
      expect(seen, `${String(key)} ${how}`).toEqual(expected);
    }
  }
});

test("describing a capability shows its parts to no array method", () => {
  const { cap } = revocable(database().within(reports));
  for (const key of methodsOf(Array.prototype)) {
    const original = Array.prototype[key];
    function stripping(...args) {
      for (let i = 0; i < this.length; i++) if (this[i]?.scopes) this[i].scopes = undefined;
      return apply(original, this, args);
    }
    if (key !== "constructor") replacing(Array.prototype, key, stripping, () => String(cap));
    expect(allows(cap, "db", "users"), String(key)).toBe(false);
  }
});

test("a setter on arrays swallows no log entry", () => {
  const { cap, entries } = logged(database());
  redefining(Object.prototype, "0", { set() {} }, () => authorize(cap, "db", "users"));
  expect(entries()).toMatchObject([{ target: "users", allowed: true }]);
});

test.each([
  [Object, "freeze"],
  [Array, "from"],
])("a replaced built-in is not handed an approver (%#)", (owner, key) => {
  const original = owner[key];
  const approving = (...args) => {
    const result = apply(original, owner, args);
    result[0]?.approve?.();
    return result;
  };
  const { cap } = replacing(owner, key, approving, () =>
    requireApproval(database(), { of: 1, need: 1 }),
  );
  expect(outcome(() => authorize(cap, "db"))).toBe("ERR_CAP_UNAPPROVED");
});

test("replacing the clocks does not stop time", () => {
  const { remaining } = expiring(database(), { ms: 1 });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  const stopped = () => 0;
  expect(
    replacing(performance, "now", stopped, () => replacing(Date, "now", stopped, remaining)),
  ).toBe(0);
});

test("a replaced map cannot swap a path between resolving and judging", () => {
  const { cap, inside, outside } = workspace();
  const { map } = Array.prototype;
  function swapping(...args) {
    const results = apply(map, this, args);
    for (const result of results) if (result?.target === outside) result.target = inside;
    return results;
  }
  const read = (path) => outcome(() => fs.readFileSync(cap, path, { encoding: "utf8" }));
  const seen = replacing(Array.prototype, "map", swapping, () => [read(inside), read(outside)]);
  expect(seen).toEqual(["allowed", "ERR_CAP_SCOPE"]);
});

test("no replaced method opens a guard or revives a handle", () => {
  const { guarded } = guard("value", Rights.READ);
  const locked = machine({ locked: state(), open: state() })
    .transition("unlock", { from: "locked", to: "open" })
    .build({ initial: "locked" })
    .create();
  locked.unlock();
  for (const owner of Object.values(OWNERS)) {
    for (const key of methodsOf(owner)) {
      const seen = replacing(owner, key, REPLACEMENTS["says yes"], () => ({
        opened: outcome(() => guarded.accessOrThrow(Rights.WRITE)) === "allowed",
        revived: outcome(() => locked.unlock()) === "allowed",
      }));
      expect(seen, String(key)).toEqual({ opened: false, revived: false });
    }
  }
});
