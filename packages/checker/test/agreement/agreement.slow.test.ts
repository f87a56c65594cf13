import { expect, test } from "vitest";
import { compare } from "./engines.js";

const SPECS = 100;

test("the engines agree with brute force, and mostly answer", { timeout: 600_000 }, async () => {
  const results = [];
  for (let seed = 1; seed <= SPECS; seed++) results.push(await compare(seed));
  const sound = results.filter(({ isSound }) => isSound);
  expect(sound.length).toBeLessThan(SPECS);

  // Quint cannot flatten most instances of instances, so fewer of those reach an engine.
  for (const [engine, share] of Object.entries({
    "file explorer": 0.8,
    "file z3": 0.8,
    "flat explorer": 0.5,
    "flat z3": 0.5,
  })) {
    const answers = sound
      .flatMap(({ said }) => said[engine] ?? [])
      .filter((answer) => !answer.startsWith("refused"));
    expect(answers.length, engine).toBeGreaterThan(SPECS * share);
    expect(answers, engine).toEqual(
      expect.arrayContaining([
        "holds",
        "violated 0",
        "violated 1",
        "violated 2",
        "deadlock 0",
        "deadlock 1",
      ]),
    );
  }
  expect(sound.map(({ said }) => said.prover)).toEqual(
    expect.arrayContaining(["proved", "not-inductive"]),
  );
});
