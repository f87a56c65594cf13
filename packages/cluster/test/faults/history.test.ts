import { expect, test } from "vitest";
import { judge } from "./history.js";

const limits = { staleMs: 100, recoveryMs: 200, probeGapMs: 20, plenty: 1000 };
const [UNAVAILABLE, EXHAUSTED] = ["ERR_CAP_UNAVAILABLE", "ERR_CAP_EXHAUSTED"];

const tokens = [
  { kind: "issued", id: "small", uses: 2 },
  { kind: "issued", id: "child", parent: "small", uses: 5 },
  { kind: "issued", id: "large", uses: 1000 },
];
const probes = Array.from({ length: 101 }, (_, i) => ({ kind: "probe", process: 0, at: i * 10 }));
const use = (id, at, outcome = "allowed", more = {}) =>
  ({ kind: "use", process: 0, id, outcome, start: at, at, end: at, ...more }) as const;
const revoking = (id, at) => ({ kind: "revoking", process: 1, id, at });
const revoked = (id, at, process = 1) => ({ kind: "revoked", process, id, at });
const outage = (start, end, scope = {}) => ({ kind: "outage", start, end, ...scope });

const verdictOn = (events, heard = probes) => judge([...tokens, ...heard, ...events], limits);
const found = (events, heard?) =>
  verdictOn(events, heard).violations.map((text) => text.split(":")[0]);

// Each bad history has a good twin, which differs only in what the rule is about.
test.each([
  [
    "overspent",
    "by a child and its parent together",
    [use("small", 1), use("child", 2), use("child", 3, "allowed", { process: 1 })],
    [use("small", 1), use("child", 2), use("child", 3, EXHAUSTED, { process: 1 })],
  ],
  [
    "after the bound",
    "of an ancestor",
    [revoked("small", 300), use("child", 401)],
    [revoked("small", 300), use("child", 400, "allowed", { end: 900 })],
  ],
  [
    "after the bound",
    "which a child's revocation does not set",
    [revoked("child", 300), use("child", 500)],
    [revoked("child", 300), use("small", 500)],
  ],
  [
    "after the bound",
    "in the process that revoked",
    [revoked("large", 300, 0), use("large", 301)],
    [revoked("large", 300, 1), use("large", 301)],
  ],
  [
    "after the bound",
    "of a revocation that returned, even in an outage",
    [outage(0, 900), revoked("large", 300), use("large", 800, "allowed", { kind: "redeem" })],
    [outage(0, 900), revoking("large", 300), use("large", 800, "allowed", { kind: "redeem" })],
  ],
  [
    "refused with no outage",
    "once the time to recover has passed",
    [outage(300, 400), use("large", 601, UNAVAILABLE)],
    [outage(300, 400), use("large", 599, UNAVAILABLE)],
  ],
  [
    "refused with no outage",
    "of its own process",
    [outage(300, 900, { process: 1 }), use("large", 500, UNAVAILABLE)],
    [outage(300, 900, { process: 0 }), use("large", 500, UNAVAILABLE)],
  ],
  [
    "refused with no outage",
    "of its own chain",
    [outage(300, 900, { root: "large" }), use("child", 500, UNAVAILABLE)],
    [outage(300, 900, { root: "small" }), use("child", 500, UNAVAILABLE)],
  ],
  [
    "refused though live",
    "as revoked, even in an outage",
    [outage(0, 900), revoking("large", 501), use("large", 500, "ERR_CAP_REVOKED")],
    [outage(0, 900), revoking("large", 499), use("large", 500, "ERR_CAP_REVOKED")],
  ],
  [
    "refused though live",
    "as exhausted",
    [use("large", 500, EXHAUSTED)],
    [use("child", 500, EXHAUSTED)],
  ],
  [
    "kept waiting with no outage",
    "after one",
    [outage(300, 500), use("large", 701, "allowed", { start: 300 })],
    [outage(300, 500), use("large", 699, "allowed", { start: 300 })],
  ],
])("%s, %s", (violation, _, bad, good) => {
  expect(found(bad)).toEqual([violation]);
  expect(found(good)).toEqual([]);
});

test("a gap in a process's probes excuses a refusal, but no use after the bound", () => {
  const slow = probes.filter(({ at }) => at < 400 || at > 450);
  const events = [use("large", 500, UNAVAILABLE), revoked("small", 300), use("small", 420)];
  expect(found(events)).toEqual(["refused with no outage", "after the bound"]);
  expect(found(events, slow)).toEqual(["after the bound"]);
});

test("it counts what each rule had to judge", () => {
  expect(verdictOn([])).toEqual({ violations: [], judged: 0, late: 0, spent: 0 });
  const events = [use("small", 100), use("child", 300), revoked("small", 400)];
  expect(verdictOn([...events, use("child", 600, "ERR_CAP_REVOKED")])).toEqual({
    violations: [],
    judged: 1,
    late: 1,
    spent: 1,
  });
});
