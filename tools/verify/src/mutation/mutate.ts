// Tries each mutant against replays of the specs, prints the scores, and lists the survivors.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Ranking } from "./candidates.js";
import { instrument } from "./instrument.js";
import { Lane, share } from "./lane.js";
import { measure } from "./reach.js";
import { makeReloadable } from "./reloading.js";
import { build, copyInto, ROOT } from "./sandbox.js";
import { score, TARGET } from "./score.js";
import { writeSlices } from "./slices.js";
import { DIRECTORY, Store } from "./store.js";
import { mutatedFiles, RELOADED } from "./subjects.js";
import { FIRST_MUTANT } from "./switches.js";
import { tryMutant, type Verdict } from "./trial.js";

const SURVIVORS = "tools/verify/survivors.txt";

const { values, positionals: prefixes } = parseArgs({
  allowPositionals: true,
  options: { fresh: { type: "boolean" }, budget: { type: "string", default: "1000" } },
});
const budgetMs = Number(values.budget);
if (!(budgetMs > 0)) throw new Error(`--budget must be milliseconds above 0, not ${values.budget}`);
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
const open = mutants.filter(
  ({ key, file }) =>
    !verdicts.get(key)?.killed &&
    (prefixes.length === 0 || prefixes.some((prefix) => `packages/${file}`.startsWith(prefix))),
);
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
  let done = 0;
  await share(lanes, open, async (lane, mutant) => {
    const { key, file } = mutant;
    const candidates = ranking.candidates(mutant, budgetMs);
    verdicts.set(key, await tryMutant(lane, mutant, candidates, verdicts.get(key)));
    if (++done % 20 > 0) return;
    verdicts.save();
    console.log(`${done} of ${open.length} mutants tried; now in ${file}`);
  });
} finally {
  verdicts.save();
  for (const lane of lanes) lane.close();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}

const { summary, survivors, isOnTarget } = score(mutants, verdicts);
writeFileSync(
  join(ROOT, SURVIVORS),
  `Written by \`npm run mutate\`. Paths start in packages/.\n\n${summary}\n\n${survivors}`,
);
console.log(`\n${summary}\nThe target for the second score is ${TARGET}%. Survivors: ${SURVIVORS}`);
process.exitCode = isOnTarget ? 0 : 1;
