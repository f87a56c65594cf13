import { join } from "node:path";
import { InputError } from "../../config/input-error.js";
import { counted } from "../../formats/wording.js";
import { BASELINE_FILE, readBaseline } from "../../policy/baseline/file.js";
import { filterReport } from "../../policy/filter.js";
import { RISKS } from "../../policy/risk.js";
import { failures } from "../../policy/verdict.js";
import { REPORT_FORMATS, type Call } from "../flags.js";
import { baselineText, sinceBaseline } from "../gate.js";
import { formatOf, show } from "../output.js";
import { saveAtomically } from "../save.js";
import { filterOf } from "../selection.js";
import { requireDirectory, survey } from "../survey.js";
import { upgradeBaseline } from "../upgrade-baseline.js";

const NOT_FOR_UPGRADES = [
  "baseline",
  "diff",
  "fail-on",
  "min-risk",
  "only",
  "skip",
  "deps-only",
] as const;

export async function run(call: Call, program: string): Promise<string[]> {
  const directory = requireDirectory(call.operands[0]);
  const file = join(directory, BASELINE_FILE);
  const failOn = call.choice("fail-on", RISKS);
  formatOf(call, REPORT_FORMATS);
  if (call.has("baseline") && call.has("diff")) {
    throw new InputError("Use --baseline to save or --diff to compare, not both.");
  }
  if (call.has("upgrade-baseline")) {
    const other = NOT_FOR_UPGRADES.find((flag) => call.has(flag));
    if (other !== undefined)
      throw new InputError(`--upgrade-baseline does not go with --${other}.`);
    return upgradeBaseline(call, directory);
  }

  const baseline = call.has("diff") ? await readBaseline(file) : undefined;
  const follows = !call.has("no-follow") && baseline?.followImports !== false;
  const result = await survey(call, directory, baseline?.includeDeps, follows);
  const { config } = result;
  const filter = filterOf(call, config.apis);
  const notes = [...result.notes];
  let { report, title } = result;
  let threshold = failOn ?? config.failOn;

  if (call.has("baseline")) {
    await saveAtomically(file, await baselineText(result, directory, follows));
    notes.push(`Saved ${counted(report.findings.length, "finding")} to ${file}.`);
    // Saving accepts what is there, so the config's standing threshold does not apply.
    threshold = failOn;
  }
  if (baseline !== undefined) {
    const since = sinceBaseline(result, directory, baseline, program);
    notes.push(...since.notes);
    report = since.fresh;
    title = `${title}, new since the baseline`;
    threshold ??= "low";
  }

  const shown = filterReport(report, filter);
  const hidden = report.findings.length - shown.findings.length;
  if (hidden > 0) notes.push(`${counted(hidden, "finding")} left out by filters.`);
  await show(call, { directory, report: shown, title, notes, threshold });
  const prefix = baseline === undefined ? "" : "new since the baseline: ";
  return [...failures(shown, threshold).map((reason) => prefix + reason), ...result.failures];
}
