import { restrict, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expect, test, vi } from "vitest";
import { expiring, limited, logged, revocable } from "../src/index.js";

const cap = testRoot().grant("fs");
const { signal } = new AbortController();
const hook = () => undefined;

test.each<[string, any, any]>([
  ["signal", revocable, { abortSignal: signal }],
  ["signal", revocable, { singal: signal }],
  ["signal", revocable, { controller: new AbortController() }],
  ["signal", revocable, signal],
  ["sink", logged, { Sink: hook }],
  ["sink", logged, { onEntry: hook }],
  ["check", restrict, { name: "custom", chek: hook }],
  ["check", restrict, { name: "custom", allow: hook }],
  ["reserve", restrict, { name: "custom", reserves: hook }],
])("a misnamed %s is refused", (name, wrap, options) => {
  expect(() => wrap(cap, options)).toThrow(
    expect.objectContaining({ code: "ERR_CAP_ARGUMENT", message: expect.stringContaining(name) }),
  );
});

test("harmless extra keys keep working, and so does one object for several wrappers", () => {
  const options = { name: "a", ms: 5, uses: 2, link: "x", records: [], abort: false, log: hook };
  for (const wrap of [revocable, logged, limited, expiring, restrict] as any[])
    expect(wrap(cap, options).cap.permissions).toEqual(["fs"]);
});

test("an earlier listener that stops the abort event keeps nothing open", () => {
  const controller = new AbortController();
  controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
  const use = startUse(revocable(cap, controller).cap);
  use.authorize({ permission: "fs.read" });
  const close = vi.fn();
  use.onEnd(close);
  controller.abort();
  expect(close).toHaveBeenCalledOnce();
});
