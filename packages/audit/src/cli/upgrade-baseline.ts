import { join } from "node:path";
import { counted } from "../formats/wording.js";
import { BASELINE_FILE, readBaseline } from "../policy/baseline/file.js";
import { compareVersion1 } from "../policy/baseline/version-1.js";
import type { Finding, Skipped } from "../types.js";
import type { Call } from "./flags.js";
import { baselineText } from "./gate.js";
import { show } from "./output.js";
import { saveAtomically } from "./save.js";
import { survey } from "./survey.js";
import { tell } from "./terminal.js";

/** No threshold or filter applies: whatever was written to the new file would be accepted. */
export async function upgradeBaseline(call: Call, directory: string): Promise<string[]> {
  const file = join(directory, BASELINE_FILE);
  const baseline = await readBaseline(file);
  if (baseline.version === 2) {
    await tell([`${file} is already version 2.`]);
    return [];
  }

  const before = await survey(call, directory, baseline.includeDeps, false);
  const { fresh } = compareVersion1(before.report, directory, baseline.entries);
  const count = fresh.findings.length + fresh.skipped.length;
  if (count > 0) {
    await show(call, {
      report: fresh,
      title: `${before.title}, new since the baseline`,
      notes: [],
    });
    const remedy = "Remove what is new and try again, or accept it with --baseline.";
    return [`${counted(count, "new finding")}, so ${file} is unchanged. ${remedy}`];
  }

  const follows = !call.has("no-follow");
  const isSame = before.includeDeps || !follows;
  const after = isSame ? before : await survey(call, directory, false, true);
  const added = compareVersion1(after.report, directory, baseline.entries);
  const items = new Set([...added.unseen, ...added.fresh.findings, ...added.fresh.skipped]);
  const isAdded = (item: Finding | Skipped): boolean => items.has(item) || "command" in item;
  const findings = after.report.findings.filter(isAdded);
  const skipped = after.report.skipped.filter(isAdded);
  await saveAtomically(file, await baselineText(after, directory, follows));
  const accepted = counted(findings.length + skipped.length, "finding");
  await show(call, {
    report: { ...after.report, findings, skipped },
    title: `${after.title}, added to the baseline`,
    notes: [
      ...after.notes,
      `Upgraded ${file} to version 2. It also accepts ${accepted} that version 1 could not record in full. Review them before you commit it.`,
    ],
  });
  return [];
}
