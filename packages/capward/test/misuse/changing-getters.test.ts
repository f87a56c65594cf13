import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import {
  authorize,
  defineScope,
  expiring,
  fs,
  limited,
  logged,
  requireApproval,
  restrict,
  revocable,
  startUse,
} from "capward";
import { testRoot } from "capward/testing";
import { expect, test } from "vitest";
import { outcome } from "./outcome.js";
import { workspace } from "./workspace.js";

const database = () => testRoot().grant("db");

/** Makes `key` answer `first` once, and `later` ever after. */
function changing(object, key, first, later) {
  let reads = 0;
  return Object.defineProperty(object, key, {
    enumerable: true,
    get: () => (reads++ ? later : first),
  });
}

test.each([
  ["revocable", revocable, { signal: new AbortController().signal, keepOpen: false }],
  ["expiring", expiring, { ms: 1000, clock: () => 0 }],
  ["limited", limited, { uses: 1 }],
  ["logged", logged, { capacity: 1, sink() {} }],
  ["requireApproval", requireApproval, { of: 1, need: 1 }],
  ["restrict", restrict, { name: "custom", keepOpen: false, check() {}, record() {} }],
])("%s reads each option once", (_, wrap, options) => {
  const reads: string[] = [];
  const counting = new Proxy(options, {
    get: (target, key) => (reads.push(String(key)), target[key]),
  });
  const { cap } = wrap(database(), counting);
  outcome(() => authorize(cap, "db"));
  expect(reads.filter((key) => key in options).sort()).toEqual(Object.keys(options).sort());
});

test("the target that is judged is the one that is logged", () => {
  const { cap, entries } = logged(
    database().within(defineScope("db", (table) => table === "reports")),
  );
  startUse(cap).authorize(changing({ permission: "db" }, "target", "reports", "users"));
  expect(entries()).toMatchObject([{ target: "reports", allowed: true }]);
});

test("an object that turns into text is no permission, target or path", () => {
  const { cap, inside } = workspace();
  const text = (value) => ({ toString: () => value });
  expect(outcome(() => authorize(cap, text("fs.read"), inside))).toBe("ERR_CAP_ARGUMENT");
  expect(outcome(() => authorize(cap, "fs.read", text(inside)))).toBe("ERR_CAP_ARGUMENT");
  expect(outcome(() => fs.readFileSync(cap, text(inside)))).toBe("ERR_INVALID_ARG_TYPE");
});

test("a flag that changes its mind truncates nothing", async () => {
  const { cap, inside } = workspace();
  for (const reader of [cap, testRoot().grant("fs.read")]) {
    const options = () => changing({ encoding: "utf8" }, "flag", "r", "w+");
    expect(fs.readFileSync(reader, inside, options())).toBe("open");
    expect(await fs.readFile(reader, inside, options())).toBe("open");
  }
  expect(readFileSync(inside, "utf8")).toBe("open");
});

test("a URL that changes its mind reads nothing outside", async () => {
  const { cap, inside, outside } = workspace();
  const url = changing(pathToFileURL(inside), "pathname", inside, outside);
  const result = await fs.readFile(cap, url, "utf8").catch((error) => error.code);
  expect(["open", "ERR_CAP_SCOPE"]).toContain(result);
});

test("an ending stays, whatever its refusal says later", () => {
  const { cap, end } = restrict(database(), { name: "custom" });
  end(changing({ reason: "it is over" }, "code", "ERR_CAP_REVOKED", undefined));
  const ask = () => outcome(() => authorize(cap, "db"));
  expect([ask(), ask()]).toEqual(["ERR_CAP_REVOKED", "ERR_CAP_REVOKED"]);
});
