import { expect, test } from "vitest";
import { measured } from "./programs.js";

const names = (body) => measured(`let list = []; ${body}`).names;

test.each([
  "const item = list[i]; list = window;",
  "use(list[i]), list = window;",
  "list = list[i] ? window : self;",
  "if (x) use(list[i]); else list = window;",
  "for (const i of x) use(list[i]); list = window;",
  "use(list[i]); while (x) list = window;",
  "const copy = list; list = window; use(copy[i]);",
  "function f(list) { use(list[i]); list = window; }",
  "function f(list) { use(list[i]); var list = window; }",
  "while (x) (function (list) { use(list[i]); list = window; })();",
])("a later assignment does not reach an earlier read: %s", (body) =>
  expect(names(body)).toEqual([]),
);

test.each([
  "list = window; use(list[i]);",
  "list = window; use(list[i]); list = self;",
  "use((list = window, list[i]));",
  "while (x) { use(list[i]); list = window; }",
  "do use(list[i]); while ((list = window));",
  "for (; list[i]; list = window);",
  "for (const a of b) { for (const c in d) use(list[i]); list = window; }",
  "while (x) { use(list[i]); var list2 = window; list = list2; }",
  "const f = () => list[i]; list = window; f();",
  "set(); use(list[i]); function set() { list = window; }",
  "function f() { use(list[i]); list = window; }",
  "class A { a = list[i] } list = window;",
  "class A { static a = list[i]; [(list = window, 1)]() {} }",
  "const [a = list[i]] = (list = window, []);",
  "[a = list[i]] = (list = window, []);",
  "const { a = list[i] } = {}, b = 1; for (;;) list = window; use(list[i]);",
  "function f(list, { a = list[i] } = (list = window)) {}",
  "switch (x) { default: use(list[i]); case (list = window): }",
  "$: use(list[i]); list = window;",
])("an assignment that may run first does: %s", (body) =>
  expect(names(body)).toContain("globalThis[…]"),
);

test.each(["export let run; run = fetch;", "let run; export { run }; run = fetch;"])(
  "an export shows every assignment: %s",
  (text) => expect(measured(text).names).toContain("fetch"),
);
