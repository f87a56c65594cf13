import {
  authorize,
  defineScope,
  expiring,
  fs,
  lend,
  limited,
  logged,
  restrict,
  revocable,
  startUse,
} from "capward";
import { testRoot } from "capward/testing";
import { expect, test } from "vitest";
import { outcome } from "./outcome.js";
import { redefining, replacing } from "./patch.js";
import { workspace } from "./workspace.js";

const database = () => testRoot().grant("db");
const polluted = (key, value, action) => replacing(Object.prototype, key, value, action);

function opened(cap) {
  const use = startUse(cap);
  use.authorize({ permission: "db" });
  return use;
}

test("keepOpen keeps nothing open", () => {
  polluted("keepOpen", true, () => {
    const { cap, revoke } = revocable(database());
    const use = opened(cap);
    revoke();
    expect(use.ended()?.code).toBe("ERR_CAP_REVOKED");
    expect(lend(database(), opened).ended()?.code).toBe("ERR_CAP_REVOKED");
  });
});

test("clock stops no time", () => {
  const { remaining } = polluted(
    "clock",
    () => 0,
    () => expiring(database(), { ms: 1 }),
  );
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  expect(remaining()).toBe(0);
});

test("capacity empties no log, and sink hears nothing", () => {
  const heard = [];
  const { cap, entries } = polluted("capacity", 0, () =>
    polluted(
      "sink",
      (entry) => heard.push(entry),
      () => logged(database()),
    ),
  );
  authorize(cap, "db");
  expect([entries().length, heard.length]).toEqual([1, 0]);
});

test("target and facts do not fill in what a wrapper left out", () => {
  const cap = database().within(
    defineScope("db", (table, _, facts) => table === "reports" || facts === "vetted"),
  );
  const ask = (access) => () => startUse(cap).allows({ permission: "db", ...access });
  expect(polluted("target", "reports", ask({}))).toBe(false);
  expect(polluted("facts", "vetted", ask({ target: "users" }))).toBe(false);
  expect(ask({ target: "users", facts: "vetted" })()).toBe(true);
});

test.each(["unscoped", "facts", "failure"])("%s changes no read", (key) => {
  const { cap, inside, outside } = workspace();
  const read = (path) => outcome(() => fs.readFileSync(cap, path, { encoding: "utf8" }));
  expect(polluted(key, true, () => [read(inside), read(outside)])).toEqual([
    "allowed",
    "ERR_CAP_SCOPE",
  ]);
});

test("a getter for failure cannot redirect a read", () => {
  const { cap, inside, outside } = workspace();
  function get() {
    this.via = outside;
  }
  const read = () => fs.readFileSync(cap, inside, { encoding: "utf8" });
  expect(redefining(Object.prototype, "failure", { get }, read)).toBe("open");
});

test("a getter for a missing hook cannot reach a budget", () => {
  function get() {
    this.portable?.counter?.settle(false);
  }
  const { cap } = redefining(Object.prototype, "watch", { get }, () =>
    limited(database(), { uses: 0 }),
  );
  expect(outcome(() => authorize(cap, "db"))).toBe("ERR_CAP_EXHAUSTED");
});

test("a hook that a restriction inherits from its class still counts", () => {
  class Closed {
    name = "closed";
    check() {
      return { code: "ERR_CAP_UNAPPROVED", reason: "it is closed" };
    }
  }
  const { cap } = polluted(
    "check",
    () => undefined,
    () => restrict(database(), new Closed()),
  );
  expect(outcome(() => authorize(cap, "db"))).toBe("ERR_CAP_UNAPPROVED");
});
