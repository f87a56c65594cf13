import { join } from "node:path";
import { compile, load, parse, typecheck } from "@informalsystems/quint/dist/src/cliCommands.js";
import { outputJson } from "@informalsystems/quint/dist/src/cliReporting.js";
import { expect, vi } from "vitest";
import { checkAgainstSource } from "../../src/command/verify-source.js";
import { SpecError, loadSpec, prove } from "../../src/index.js";
import { checkWithExplorer, checkWithZ3, loadCompiled } from "../../src/internal.js";
import { directory, write } from "../specs.js";
import { generate } from "./generator.js";
import { brokenAssumptions, verdict } from "./oracle.js";

/** The module that `quint verify` would send, once `capward-verify` has held it against the file. */
export async function flattened(file: string) {
  const input = join(directory, file);
  const args = { input, main: "Main", invariant: "inv", target: "json", flatten: true };
  // Quint prints every module when its flattening crashes.
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  let stage;
  try {
    stage = await load(args);
    for (const next of [parse, typecheck, compile]) stage = await next(stage.unwrap());
  } catch (cause) {
    throw new SpecError("Quint cannot flatten it", { cause });
  } finally {
    log.mockRestore();
  }
  const compiled = stage.unwrap();
  const flat = loadCompiled(outputJson({ ...compiled, modules: [compiled.mainModule] }));
  checkAgainstSource([input, "--invariant", "inv"], flat);
  return flat;
}

async function orRefusal(work: () => Promise<string>) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof SpecError) return `refused: ${error.message}`;
    throw error;
  }
}

/** Holds every engine against the oracle on one spec. Gives what each said. */
export async function compare(seed: number) {
  const { text, model, invariant, length, deadlocks } = generate(seed);
  const file = write(text);
  // Quint's own effect checker mixes up some instances, and then rejects the file.
  const spec = Promise.resolve().then(() => loadSpec(file, directory));
  const rejection = await orRefusal(() => spec.then(() => ""));
  if (rejection) {
    expect(rejection, text).toContain("Multiple updates of variable");
    return { said: {}, isSound: true };
  }
  const broken = brokenAssumptions(model);
  const said: Record<string, string> = {};
  const flat = flattened(file);
  await flat.catch(() => {});
  for (const [loader, loading, init, step, inv] of [
    ["file", spec, "init", "step", "inv"],
    ["flat", flat, "q::init", "q::step", "q::inv"],
  ] as const) {
    const query = { main: "Main", init, step, invariants: [inv], length, deadlocks };
    for (const [engine, check] of Object.entries({
      explorer: checkWithExplorer,
      z3: checkWithZ3,
    })) {
      said[`${loader} ${engine}`] = await orRefusal(async () => {
        const result = await check(await loading, query);
        if (result.verdict === "unknown") return `refused: ${result.cause}`;
        return "trace" in result ? `${result.verdict} ${result.trace.states.length - 1}` : "holds";
      });
    }
  }
  said.prover = await orRefusal(
    async () =>
      (await prove(await spec, { main: "Main", invariant: "inv", allowDeadBranches: true }))
        .verdict,
  );

  for (const [engine, answer] of Object.entries(said)) {
    const about = `${engine}, seed ${seed}, length ${length}:\n${text}`;
    if (answer === "refused: Quint cannot flatten it") continue;
    if (broken.length > 0)
      expect(answer, about).toMatch(new RegExp(`breaks the assumption (${broken.join("|")})`));
    else if (answer === "proved")
      expect(verdict(model, invariant, Infinity, false), about).toBe("holds");
    else if (engine !== "prover" && !answer.startsWith("refused"))
      expect(answer, about).toBe(verdict(model, invariant, length, deadlocks));
  }
  return { said, isSound: broken.length === 0 };
}
