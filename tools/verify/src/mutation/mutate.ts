// Tries each mutant against replays of the specs, and fails on a survivor that is not listed.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Ranking } from "./candidates.js";
import { instrument, type Mutant } from "./instrument.js";
import { Lane, share } from "./lane.js";
import { measure } from "./reach.js";
import { makeReloadable } from "./reloading.js";
import { build, copyInto, ROOT } from "./sandbox.js";
import { score } from "./score.js";
import { writeSlices } from "./slices.js";
import { DIRECTORY, Store } from "./store.js";
import { mutatedFiles, RELOADED } from "./subjects.js";
import { entry, unlisted } from "./survivors.js";
import { FIRST_MUTANT } from "./switches.js";
import { tryMutant, type Verdict } from "./trial.js";

const SURVIVORS = "tools/verify/survivors.txt";

const { values, positionals: prefixes } = parseArgs({
  allowPositionals: true,
  options: {
    fresh: { type: "boolean" },
    update: { type: "boolean" },
    budget: { type: "string", default: "1000" },
  },
});
const budgetMs = Number(values.budget);
if (!(budgetMs > 0)) throw new Error(`--budget must be milliseconds above 0, not ${values.budget}`);
if (values.update && prefixes.length > 0)
  throw new Error("--update rewrites the whole list, so it takes no path.");
if (process.platform !== "linux") throw new Error("Mutation testing needs Linux's /proc.");
const files = mutatedFiles();
for (const prefix of prefixes)
  if (!files.some((file) => `packages/${file}`.startsWith(prefix)))
    throw new Error(`No mutated file's path starts with ${prefix}`);

const sandbox = join(DIRECTORY, "sandbox");
rmSync(values.fresh ? DIRECTORY : sandbox, { recursive: true, force: true });
copyInto(sandbox);
const slices = writeSlices(join(sandbox, "slices"));
const mutants = await instrument(sandbox, files);
build(sandbox);
for (const file of RELOADED) makeReloadable(sandbox, file);

const verdicts = new Store<Verdict>("verdicts");
const chosen = mutants.filter(
  ({ file }) =>
    prefixes.length === 0 || prefixes.some((prefix) => `packages/${file}`.startsWith(prefix)),
);
const alive = (): Mutant[] => chosen.filter(({ key }) => !verdicts.get(key)?.killed);
const strangers = (): Mutant[] => unlisted(alive(), readFileSync(join(ROOT, SURVIVORS), "utf8"));
const scratch = mkdtempSync(join(tmpdir(), "capward-"));
// A mutant that hangs uses no processor, so there is one lane to spare.
const lanes = Array.from(
  { length: availableParallelism() + 1 },
  () => new Lane(sandbox, scratch, FIRST_MUTANT + mutants.length),
);
try {
  console.log(`Finding what each of ${slices.length} slices reaches`);
  const reaches = await measure(lanes, slices, mutants);
  const ranking = new Ranking(mutants, reaches, ({ key }) => verdicts.get(key)?.killed);
  const tryAll = async (open: readonly Mutant[], ms: number): Promise<void> => {
    let done = 0;
    await share(lanes, open, async (lane, mutant) => {
      const { key, file } = mutant;
      const candidates = ranking.candidates(mutant, ms);
      verdicts.set(key, await tryMutant(lane, mutant, candidates, verdicts.get(key)));
      if (++done % 20 > 0) return;
      verdicts.save();
      console.log(`${done} of ${open.length} mutants tried; now in ${file}`);
    });
  };
  await tryAll(alive(), budgetMs);
  // Which replays fit the budget varies between runs, and that must not fail the command.
  if (!values.update) await tryAll(strangers(), Infinity);
} finally {
  verdicts.save();
  for (const lane of lanes) lane.close();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}

const summary = score(chosen, verdicts);
console.log(`\n${summary}\n`);
if (values.update) {
  const command = `npm run mutate -- ${values.fresh ? "--fresh " : ""}--budget ${budgetMs} --update`;
  const head = `Written by \`${command}\`. Paths start in packages/.`;
  writeFileSync(
    join(ROOT, SURVIVORS),
    [head, "", summary, "", ...alive().map(entry), ""].join("\n"),
  );
  console.log(`Wrote ${SURVIVORS}`);
} else if (strangers().length > 0) {
  console.error(`These survivors are not in ${SURVIVORS}:\n`);
  console.error(strangers().map(entry).join("\n"));
  console.error("\nExtend a spec to kill each, add its line to the list, or run with --update.");
  process.exitCode = 1;
} else console.log(`Every survivor is in ${SURVIVORS}`);
