import { join } from "node:path";
import { InputError } from "../config/input-error.js";
import { counted } from "../formats/wording.js";
import type { Entry } from "../policy/baseline/entry.js";
import {
  BASELINE_FILE,
  printBaseline,
  readBaseline,
  type Baseline,
} from "../policy/baseline/file.js";
import type { Comparison } from "../policy/baseline/match.js";
import { compareVersion1 } from "../policy/baseline/version-1.js";
import { compare, entriesOf } from "../policy/baseline/version-2.js";
import type { Report } from "../types.js";
import type { Survey } from "./survey.js";

/** The text of a baseline that accepts all that the survey found. */
export async function baselineText(
  { report, includeDeps }: Survey,
  directory: string,
  follows: boolean,
): Promise<string> {
  const entries = entriesOf(report, directory, await earlierEntries(directory));
  return printBaseline({ includeDeps, followImports: follows || includeDeps, entries });
}

async function earlierEntries(directory: string): Promise<readonly Entry[]> {
  try {
    const { version, entries } = await readBaseline(join(directory, BASELINE_FILE));
    return version === 2 ? entries : [];
  } catch (error) {
    // Saving again is the remedy for a baseline that is missing or damaged.
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** What is new since the baseline, and what to say about the rest. */
export function sinceBaseline(
  { report, includeDeps }: Survey,
  directory: string,
  baseline: Baseline,
  program: string,
): { fresh: Report; notes: string[] } {
  const old = baseline.version === 1 && compareVersion1(report, directory, baseline.entries);
  const result = old || compare(report, directory, baseline.entries);
  const notes = [knownNote(result)];
  if (result.gone > 0)
    notes.push(`${result.gone} gone since the baseline. Save it again with --baseline.`);
  if (includeDeps && !baseline.includeDeps)
    notes.push("The baseline was saved without dependencies, so all their findings are new.");
  if (old) {
    const { length } = old.unseen;
    const unseen = length > 0 ? `${counted(length, "finding")} that it could not record, ` : "";
    const calls = includeDeps ? "" : "calls into packages, ";
    const command = `${program} audit${directory === "." ? "" : ` ${directory}`} --upgrade-baseline`;
    const unchecked = `${unseen}${calls}`.replace(/, $/, " and ");
    notes.push(
      `The baseline is version 1, so ${unchecked}install commands are not compared. Run "${command}".`,
    );
  } else if (!baseline.followImports && !includeDeps) {
    notes.push("The baseline was saved with --no-follow, so calls into packages are not compared.");
  }
  return { fresh: result.fresh, notes };
}

function knownNote({ known }: Comparison): string {
  const also = known.skipped > 0 ? ` and ${counted(known.skipped, "skipped file")}` : "";
  return `${counted(known.findings, "finding")}${also} in the baseline, not shown.`;
}
