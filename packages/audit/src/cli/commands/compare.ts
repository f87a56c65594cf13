import { plain } from "../../formats/index.js";
import { worstRisk } from "../../policy/risk.js";
import type { Report, Risk } from "../../types.js";
import { SUMMARY_FORMATS, type Call } from "../flags.js";
import { emit, formatOf } from "../output.js";
import { auditPair } from "../sources/audit-source.js";

interface Profile {
  readonly source: string;
  readonly files: number;
  readonly skipped: number;
  readonly permissions: Record<string, { count: number; risk: Risk | undefined }>;
}

export async function run(call: Call): Promise<[]> {
  const format = formatOf(call, SUMMARY_FORMATS);
  const reports = await auditPair(call);
  const sides = reports.map((report, index) => profile(call.operands[index] ?? "", report));
  await emit(
    call,
    format === "json" ? JSON.stringify({ version: 1, sides }, null, 2) : table(sides),
  );
  return [];
}

function profile(source: string, { findings, skipped, files }: Report): Profile {
  const names = [...new Set(findings.map((finding) => finding.permission))].sort();
  const cells = names.map((name) => {
    const uses = findings.filter((finding) => finding.permission === name);
    return [name, { count: uses.length, risk: worstRisk(uses) }] as const;
  });
  return { source, files, skipped: skipped.length, permissions: Object.fromEntries(cells) };
}

function table(sides: readonly Profile[]): string {
  const names = [...new Set(sides.flatMap((side) => Object.keys(side.permissions)))].sort();
  const columns = [
    ["", ...names, "files read", "files skipped"],
    ...sides.map(({ source, permissions, files, skipped }) => [
      plain(source),
      ...names
        .map((name) => permissions[name])
        .map((cell) => (cell ? `${cell.count} (${cell.risk})` : "-")),
      String(files),
      String(skipped),
    ]),
  ].map((cells) => cells.map((cell) => cell.padEnd(Math.max(...cells.map((c) => c.length)))));
  const rows = columns[0]?.map((_, row) =>
    columns
      .map((cells) => cells[row])
      .join("   ")
      .trimEnd(),
  );
  return [
    ...(rows ?? []),
    "",
    "Findings and their highest risk. Dependencies are not included.",
  ].join("\n");
}
