import { counted } from "../../formats/wording.js";
import { claimsOf } from "../../policy/baseline/claims.js";
import { comparison, match } from "../../policy/baseline/match.js";
import { failures } from "../../policy/verdict.js";
import type { Report } from "../../types.js";
import { REPORT_FORMATS, type Call } from "../flags.js";
import { formatOf, show } from "../output.js";
import { auditPair } from "../sources/audit-source.js";

export async function run(call: Call): Promise<string[]> {
  formatOf(call, REPORT_FORMATS);
  const [before, after] = await auditPair(call);
  const entries = claimsOf(before).map(({ entry }) => entry);
  const matched = match(claimsOf(after), entries);
  const { fresh, known, gone } = comparison(after, matched.fresh, matched.unused);
  const notes = [
    `Permissions gained: ${missingFrom(before, after)}. Lost: ${missingFrom(after, before)}.`,
    `${counted(known.findings, "finding")} unchanged, ${gone} gone.`,
  ];
  if (known.skipped > 0)
    notes.push(`${counted(known.skipped, "file")} skipped in both, so not compared.`);

  const [a, b] = call.operands;
  const threshold = call.has("fail-on-new") ? "low" : undefined;
  await show(call, { report: fresh, title: `${b}, new since ${a}`, notes, threshold });
  if (!call.has("fail-on-new")) return [];
  return failures(fresh, "low").map((reason) => `new since ${a}: ${reason}`);
}

function missingFrom(report: Report, other: Report): string {
  const held = new Set(report.findings.map((finding) => finding.permission));
  const names = new Set(other.findings.map((finding) => finding.permission));
  return (
    [...names]
      .filter((name) => !held.has(name))
      .sort()
      .join(", ") || "none"
  );
}
