import { join } from "node:path";
import { InputError } from "../../config/input-error.js";
import { counted } from "../../formats/wording.js";
import { BASELINE_FILE, printBaseline, readBaseline } from "../../policy/baseline-file.js";
import { entriesOf, subtract } from "../../policy/baseline.js";
import { filterReport } from "../../policy/filter.js";
import { RISKS } from "../../policy/risk.js";
import { failures } from "../../policy/verdict.js";
import { REPORT_FORMATS } from "../commands.js";
import type { Call } from "../flags.js";
import { formatOf, show } from "../output.js";
import { saveAtomically } from "../save.js";
import { filterOf } from "../selection.js";
import { requireDirectory, survey } from "../survey.js";

export async function run(call: Call): Promise<string[]> {
  const directory = requireDirectory(call.operands[0]);
  const file = join(directory, BASELINE_FILE);
  const failOn = call.choice("fail-on", RISKS);
  formatOf(call, REPORT_FORMATS);
  if (call.has("baseline") && call.has("diff")) {
    throw new InputError("Use --baseline to save or --diff to compare, not both.");
  }

  const baseline = call.has("diff") ? await readBaseline(file) : undefined;
  const result = await survey(call, directory, baseline?.includeDeps);
  const { config, includeDeps } = result;
  const filter = filterOf(call, config.apis);
  const notes = [...result.notes];
  let { report, title } = result;
  let threshold = failOn ?? config.failOn;

  if (call.has("baseline")) {
    await saveAtomically(file, printBaseline({ includeDeps, entries: entriesOf(report) }));
    notes.push(`Saved ${counted(report.findings.length, "finding")} to ${file}.`);
    // Saving accepts what is there, so the config's standing threshold does not apply.
    threshold = failOn;
  }
  if (baseline !== undefined) {
    const { fresh, gone } = subtract(report, baseline.entries);
    const known = report.findings.length - fresh.findings.length;
    const skipped = report.skipped.length - fresh.skipped.length;
    const also = skipped > 0 ? ` and ${counted(skipped, "skipped file")}` : "";
    notes.push(`${counted(known, "finding")}${also} in the baseline, not shown.`);
    if (gone > 0) notes.push(`${gone} gone since the baseline. Save it again with --baseline.`);
    if (includeDeps && !baseline.includeDeps) {
      notes.push("The baseline was saved without dependencies, so all their findings are new.");
    }
    report = fresh;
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
