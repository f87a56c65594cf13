import { allows, authorize, combine, defineScope, restrict, startUse } from "@capward/core";
import { lend, limited, logged, revocable } from "@capward/runtime";
import { expect, test, vi } from "vitest";
import { access, errorOf, files, only } from "./caps.js";

test("an imitation allows nothing", () => {
  expect(allows({} as any, "fs")).toBe(false);
});

test("a scope is shown the facts, and a refusal names the target if nothing else was written", () => {
  const admits = vi.fn(() => true);
  const cap = files().within(defineScope("fs", admits));
  startUse(cap).authorize({ ...access("t"), facts: "the facts" });
  expect(admits).toHaveBeenLastCalledWith("t", "fs", "the facts");
  const error = errorOf(() => startUse(cap).authorize({ ...access("t"), unscoped: true }));
  expect(error).toMatchObject({ code: "ERR_CAP_SCOPE", target: "t" });
});

test("a call under way passes a restriction that only stops new uses, if that one has served it", () => {
  const made = ["0", "1", "2"].map((t) => revocable(only(t), { keepOpen: t !== "2" }));
  const use = startUse(combine(...made.map(({ cap }) => cap)));
  use.authorize(access("0"), access("2"));
  for (const { revoke } of made) revoke();
  const codes = ["0", "1", "2"].map((t) => errorOf(() => use.authorize(access(t)))?.code);
  expect(codes).toEqual([undefined, "ERR_CAP_REVOKED", "ERR_CAP_REVOKED"]);
});

test("members that share a budget and a log charge a call once, and log its refusal once", () => {
  const budget = limited(files(), { uses: 9 });
  const { cap, entries } = logged(budget.cap);
  const use = startUse(combine(only("0", cap), only("1", cap)));
  use.authorize(access("0"), access("1"));
  use.authorize(access("0"));
  expect(() => use.authorize(access("2"))).toThrow("out of scope");
  expect(budget.remaining()).toBe(8);
  expect(entries().filter(({ allowed }) => !allowed)).toHaveLength(1);
});

test.each(["check", "reserve", "announce", "record"])("a lone %s hook is called", (name) => {
  const hook = vi.fn();
  authorize(restrict(files(), { name, [name]: hook }).cap, "fs");
  expect(hook).toHaveBeenCalled();
});

test("of two refusals that are as grave, the newer restriction's is given", () => {
  const refusing = (cap, reason) =>
    restrict(cap, { name: "mine", check: () => ({ code: "ERR_CAP_UNAPPROVED", reason }) }).cap;
  const { message } = errorOf(() => authorize(refusing(refusing(files(), "older"), "newer"), "fs"));
  expect(message.match(/older|newer/g)).toEqual(["newer"]);
});

test.each([false, true])(
  "a hook that revokes stops the use that it hears of (keepOpen: %s)",
  (keepOpen) => {
    const { cap, revoke } = revocable(files(), { keepOpen });
    const hooked = restrict(cap, { name: "mine", announce: () => revoke() }).cap;
    expect(errorOf(() => authorize(hooked, "fs")).code).toBe("ERR_CAP_REVOKED");
  },
);

test("an allowed use reaches the sink once", () => {
  const sink = vi.fn();
  authorize(logged(files(), { sink }).cap, "fs");
  expect(sink).toHaveBeenCalledOnce();
});

test("a log keeps 8192 characters of a target", () => {
  const { cap, entries } = logged(files());
  const longest = "a".repeat(8192);
  for (const target of [longest, `${longest}a`]) authorize(cap, "fs", target);
  expect(entries().map(({ target }) => target)).toEqual([longest, `${longest}…`]);
});

test("a sink cannot use the capability that it logs", () => {
  let inner;
  const sink = () => void (inner ??= errorOf(() => authorize(cap, "fs")));
  const { cap } = logged(files(), { sink });
  errorOf(() => authorize(cap, "fs"));
  expect(inner.code).toBe("ERR_CAP_UNAPPROVED");
  expect(inner.cause.message).toBe("A log's sink cannot use the capability that it logs.");
});

test("lend passes on a null", () => {
  expect(lend(files(), () => null)).toBeNull();
});

test("lending an imitation to an async function rejects", async () => {
  await expect(lend({} as any, async () => undefined)).rejects.toMatchObject({
    code: "ERR_CAP_FORGED",
  });
});
