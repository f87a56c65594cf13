import { failures } from "../../policy/verdict.js";
import { REPORT_FORMATS, type Call } from "../flags.js";
import { formatOf, show } from "../output.js";
import { requireDirectory, survey } from "../survey.js";

export async function run(call: Call): Promise<string[]> {
  formatOf(call, REPORT_FORMATS);
  const directory = requireDirectory(call.operands[0]);
  const result = await survey(call, directory);
  const findings = result.report.findings.filter((finding) => finding.denied !== undefined);
  const report = { ...result.report, findings };
  await show(call, {
    directory,
    report,
    title: `${result.title}, denied uses only`,
    notes: result.notes,
  });
  return [...failures(report), ...result.failures];
}
