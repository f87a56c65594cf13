import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { explore, loadSpec } from "@capward/checker";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { machine, state } from "../../src/index.js";

const STATES = ["idle", "val", 'say "hi"', "né\\", "100%"];
const NAMES = ["go", "step", "a b", "x\ny", "Set", "%0022"];

const machines = fc.integer({ min: 1, max: STATES.length }).chain((count) => {
  const states = STATES.slice(0, count);
  const some = fc.shuffledSubarray(states, { minLength: 1, maxLength: Math.min(2, count) });
  return fc.record({
    states: fc.constant(states),
    name: fc.constantFrom(undefined, "module", "2 doors"),
    extra: fc.array(fc.record({ from: some, to: some }), { maxLength: NAMES.length }),
    // One way into each state, so that all are reachable.
    parents: fc.tuple(...states.slice(1).map((_, i) => fc.nat(i))),
  });
});

function build({ states, name, extra, parents }) {
  const transitions = [
    ...parents.map((parent, i) => [`enter${i}`, { from: states[parent], to: states[i + 1] }]),
    ...extra.map((ends, i) => [NAMES[i], { ...ends, run: (_, choice) => ({ state: choice }) }]),
  ];
  const declared = machine(Object.fromEntries(states.map((s) => [s, state()])));
  return {
    names: transitions.map(([n]) => n),
    Made: transitions
      .reduce((b, [n, t]) => b.transition(n, t), declared)
      .build({ initial: "idle", name }),
  };
}

/** Drives the real machine from its start, trying every name and every choice in every state that it reaches. */
function behaviour(Made, names, states) {
  const edges = new Set<string>();
  const paths = new Map<string, string[][]>([["idle", []]]);
  for (const [from, path] of paths) {
    for (const name of names) {
      const targets = states.flatMap((choice) => {
        const handle = path.reduce((h, step) => h.send(...step), Made.create());
        try {
          const { state: to } = handle.send(name, choice);
          if (!paths.has(to)) paths.set(to, [...path, [name, choice]]);
          return [to];
        } catch (error) {
          expect(error).toMatchObject({ code: "ERR_CAP_TRANSITION" });
          return [];
        }
      });
      for (const to of targets) edges.add(JSON.stringify([from, to, name, "Done"]));
      if (targets.length === 0) edges.add(JSON.stringify([from, from, name, "NoSuchTransition"]));
    }
  }
  return edges;
}

test("the explored spec of a made-up machine is what the machine does", () => {
  const directory = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const decoded = (text) =>
    text.replace(/%(....)/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  function edgesOf(source, label?) {
    writeFileSync(`${directory}/made.qnt`, source);
    const result: any = explore(loadSpec(`${directory}/made.qnt`), { label });
    expect(result).toMatchObject({ verdict: "holds", invariants: ["inDeclaredState"] });
    const { states, labels, edges } = result.graph();
    return new Set(
      edges.map(([from, to, i]) =>
        JSON.stringify(
          [
            states[from].state,
            states[to].state,
            ...(label ? [labels[i].command.value, labels[i].outcome.tag] : []),
          ].map(decoded),
        ),
      ),
    );
  }
  fc.assert(
    fc.property(machines, (declaration) => {
      const { Made, names } = build(declaration);
      const real = behaviour(Made, names, declaration.states);
      expect(edgesOf(Made.toQuint({ attempts: true }), "last")).toEqual(real);
      const moves = [...real].map((edge) => JSON.parse(edge)).filter((edge) => edge[3] === "Done");
      expect(edgesOf(Made.toQuint())).toEqual(
        new Set(moves.map((edge) => JSON.stringify(edge.slice(0, 2)))),
      );
    }),
    { seed: 1, numRuns: 25 },
  );
}, 60_000);
