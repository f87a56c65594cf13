import { analyse } from "../../src/analysis/analyse.js";
import { Budget } from "../../src/analysis/flow/budget.js";
import { effectsOfBuiltin } from "../../src/analysis/verdict.js";
import { nameOfSubject } from "../../src/finding/subject.js";

export const lines = (n, line) => Array.from({ length: n }, (_, i) => line(i)).join("\n");

/** Analyses in this process. A `limit` of 0 forces the coarse answer. */
export function measured(text, limit?, path = "a.js") {
  const budget = new Budget(limit);
  const summary = analyse(path, text, [], budget);
  const direct = summary.units
    .flatMap(({ uses, notes }) => [
      ...notes,
      ...uses.flatMap(({ ref, how, flag, line }) =>
        summary.outside[~ref]?.from === "builtin"
          ? effectsOfBuiltin(summary.outside[~ref], how, flag).map((effect) => ({
              ...effect,
              line,
            }))
          : [],
      ),
    ])
    .map(({ subject, permission, line }) => ({ name: nameOfSubject(subject), permission, line }));
  return { summary, direct, names: direct.map(({ name }) => name), steps: budget.spent };
}

/** A source of whole numbers below `n`, the same for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (n) => (
    (state = (Math.imul(state, 1664525) + 1013904223) >>> 0),
    Math.floor((state / 2 ** 32) * n)
  );
}

/** Ways to reach an API through the variable `v`, and the API's name. */
const PLANTS = [
  [(v) => `${v} = require("fs"); ${v}.rmSync("a");`, "fs.rmSync"],
  [(v) => `${v} = globalThis; ${v}.fetch("u");`, "fetch"],
  [(v) => `${v} = process; ${v}.env.HOME;`, "process.env"],
  [(v) => `${v} = require; ${v}("child_process").exec("ls");`, "child_process.exec"],
  [(v) => `${v} = { net: require("net") }; ${v}.net.connect(1);`, "net.connect"],
  [(v) => `${v} = () => require("dns"); ${v}().lookup("a");`, "dns.lookup"],
];

/** `size` statements that tie variables together, with three uses planted among them. */
export function generated(seed, size) {
  const pick = seeded(seed);
  const count = seed % 2 ? 4 : Math.ceil(size / 4);
  const v = () => `v${pick(count)}`;
  const k = () => `k${pick(size)}`;
  const forms = [
    () => `${v()} = Object.assign(Object.assign({}, ${v()}), { ${k()}: 1 });`,
    () => `${v()} = { ...${v()}, ...${v()}, ${k()}: ${v()} };`,
    () => `${v()} = Object.create(${v()});`,
    () => `${v()} = class extends ${v()} { ${k()}() { return ${v()}; } };`,
    () => `${v()}.prototype = new ${v()}();`,
    () => `${v()} = ${v()} || ${v()};`,
    () => `${v()}.${k()} = ${v()}.${k()};`,
    () => `while (x) ${v()} = ${v()}.${k()};`,
    () => `${v()} = function (a) { if (a) return ${v()}; return a.${k()}(${v()}); };`,
    () => `${v()} = ${v()}(${v()});`,
    () => `${v()} = [${v()}, ${v()}][x];`,
    () => `${v()} = require("./m${pick(size)}.js");`,
  ];
  const statements = Array.from({ length: size }, () => forms[pick(forms.length)]());
  const planted = [0, 1, 2].map((i) => {
    const [code, name] = PLANTS[pick(PLANTS.length)];
    statements.splice(pick(size), 0, `var p${i}; ${code(`p${i}`)} ${v()} = p${i};`);
    return name;
  });
  // In a loop, every read sees every assignment.
  const body = seed % 4 < 2 ? `for (;;) {\n${statements.join("\n")}\n}` : statements.join("\n");
  return { text: `${lines(count, (i) => `var v${i};`)}\n${body}`, planted };
}
