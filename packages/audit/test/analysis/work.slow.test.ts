import { expect, test } from "vitest";
import { generated, lines, measured } from "./programs.js";

const FS = 'require("fs")';
const copy = (i) => `o = Object.assign(Object.assign({}, o), { k${i}: 1 }); o.p${i} = x.length;`;

/** Programs of `n` lines. Each reaches `fs.rmSync` only through its whole structure. */
const SHAPES = {
  "copies by Object.assign": (n) => `let o = {}; ${lines(n, copy)}\no = ${FS}; o.rmSync()`,
  "the same in a loop": (n) => `let o = ${FS}; for (;;) { ${lines(n, copy)} } o.rmSync()`,
  "spreads of one variable": (n) =>
    `let o = ${FS}; for (;;) { ${lines(n, (i) => `o = { ...o, k${i}: f }; o.p${i}();`)} } o.rmSync()`,
  "a chain of spreads": (n) =>
    `const o0 = { io: ${FS} }; ${lines(n, (i) => `const o${i + 1} = { ...o${i}, k${i}: f }; o${i}.p${i}();`)} o${n}.io.rmSync()`,
  "a ladder of spreads": (n) =>
    `const a0 = ${FS}, b0 = {}; ${lines(n, (i) => `const a${i + 1} = { ...a${i}, ...b${i} }, b${i + 1} = { ...a${i}, ...b${i} }; a${i}.name;`)} b${n}.rmSync()`,
  "a chain of prototypes": (n) =>
    `const o0 = { io: ${FS} }; ${lines(n, (i) => `const o${i + 1} = Object.create(o${i}); o${i}.p${i}();`)} o${n}.io.rmSync()`,
  "a chain of classes": (n) =>
    `class C0 { io = ${FS} } ${lines(n, (i) => `class C${i + 1} extends C${i} { m${i}() { this.p${i}(); } }`)} new C${n}().io.rmSync()`,
  "aliases, used from the far end": (n) =>
    `function f() { a${n}.rmSync() } const a0 = ${FS}; ${lines(n, (i) => `const a${i + 1} = a${i};`)}`,
  "many calls of many returns": (n) =>
    `function f(x) { ${lines(n, (i) => `if (x) return { k${i}() {} };`)} return ${FS} } ${lines(n, () => "f().name;")} f().rmSync()`,
  "member paths that grow in a loop": (n) =>
    `let a = require("m"), b = ${FS}; for (;;) { ${lines(n, (i) => `a = a.k${i}; a = a.j${i}(b); b = b || a;`)} } b.rmSync()`,
  "one variable, assigned and read in turn": (n) =>
    `let o = ${FS}; ${lines(n, (i) => `o = { k${i}() {} }; o.name;`)} o.rmSync()`,
};

test.each(Object.entries(SHAPES))("%s: work grows in line with size", (_name, shape) => {
  const [small, large] = [400, 1600].map((n) => measured(shape(n)));
  expect(large.summary.isCoarse).toBeUndefined();
  expect(large.names).toContain("fs.rmSync");
  // A square would give 16.
  expect(large.steps / small.steps).toBeLessThan(5.5);
});

test("eight copies of an object take few steps", () => {
  expect(measured(`function f(o, x) { ${lines(8, copy)} }`).steps).toBeLessThan(20_000);
  expect(measured(`function f(o, x) { for (;;) { ${lines(8, copy)} } }`).steps).toBeLessThan(
    50_000,
  );
});

test.each(Array.from({ length: 12 }, (_, seed) => seed))(
  "generated programs of seed %i need a bounded number of steps a line, with no budget",
  (seed) => {
    for (const size of [20, 200, 800]) {
      const { text, planted } = generated(seed, size);
      const { steps, names } = measured(text, Infinity);
      expect(steps / size).toBeLessThan(1500);
      expect(names).toEqual(expect.arrayContaining(planted));
    }
  },
);

test("type aliases that name each other many times are searched once", () => {
  const aliases = `type A = ${"A | ".repeat(200)}B; type B = Cap<"fs">;`;
  const text = `import type { Cap } from "capward"; ${aliases} x as A`;
  expect(measured(text, undefined, "a.ts").names).toEqual(["as Cap"]);
});
