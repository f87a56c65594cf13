import { expect, test } from "vitest";
import { machine, state } from "../../src/index.js";

const build = (transition, options = {}) =>
  machine({ a: state() })
    .transition("go", { from: "a", to: "a", ...transition })
    .build({ initial: "a", ...options });
const fn = () => "x";

test.each([
  [{ require: "fs" }, {}, 'Did you mean "requires"?'],
  [{ permission: "fs" }, {}, 'Did you mean "requires"?'],
  [{ requires: "fs", targets: fn }, {}, 'Did you mean "target"?'],
  [{ target: fn }, {}, 'Name the permission in "requires"'],
  [{ guard: fn }, {}, 'throw in "run"'],
  [{}, { onTransiton: fn }, 'Did you mean "onTransition"?'],
])("a check that would be ignored is refused: %o %o", (transition, options, advice) => {
  expect(() => build(transition, options)).toThrow(
    expect.objectContaining({ code: "ERR_CAP_ARGUMENT", message: expect.stringContaining(advice) }),
  );
});

test("harmless keys are let through", () => {
  const labelled = { requires: "fs", permission: "Files", when: "daily", label: "Go" };
  expect(build(labelled, { description: "A loop" }).create().state).toBe("a");
});
