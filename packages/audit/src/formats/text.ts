import type { Finding, Skipped } from "../types.js";
import { plain } from "./plain.js";
import { rankFindings, rankPackages, type Row } from "./ranking.js";
import { painter, shorten, wrap, type Paint } from "./terminal.js";
import { tableLines } from "./text-table.js";
import type { View } from "./view.js";
import { counted, figure, pathOf, placeOf, summaryOf } from "./wording.js";

const SCREEN = 40;
const TABLE_ROWS = 12;
const LEAST_FINDINGS = 3;
const INDENT = " ".repeat("critical  ".length);

/** A project with many workspaces still leaves half the table to its worst dependencies. */
function firstRows(rows: readonly Row[]): Row[] {
  const dependencies = rows.filter((row) => !row.isProject);
  const room = TABLE_ROWS - Math.min(dependencies.length, TABLE_ROWS / 2);
  const own = rows.filter((row) => row.isProject).slice(0, room);
  return [...own, ...dependencies].slice(0, TABLE_ROWS);
}

function packageLines({ report, all }: View, width: number, paint: Paint): string[] {
  const rows = rankPackages(report);
  if (rows.length === 0) return [];
  const shown = all ? rows : firstRows(rows);
  const lines = tableLines(shown, width, paint);
  const more = rows.length - shown.length;
  if (more > 0) lines.push(paint("dim", `… and ${counted(more, "more package")} with findings`));
  return lines;
}

function findingLines(finding: Finding, width: number, paint: Paint): string[] {
  const permission = `(${plain(finding.permission)})`;
  const path = shorten(
    plain(pathOf(finding)),
    Math.max(20, width - INDENT.length - permission.length - 2),
  );
  const risk = paint(finding.risk, finding.risk.padEnd(INDENT.length));
  return [
    `${risk}${path}  ${paint("dim", permission)}`,
    // Never shortened: terminals and editors open it on a click.
    INDENT + paint("dim", plain(placeOf(finding))),
    ...(finding.denied === undefined
      ? []
      : [INDENT + paint("high", `denied by ${plain(finding.denied)}`)]),
  ];
}

/** As many findings as fit in `room` lines. With no limit, nothing is cut short either. */
function listLines(view: View, room: number, width: number, paint: Paint): string[] {
  const whole = room === Infinity;
  const findings = rankFindings(view.report, { takeTurns: !whole }).filter(
    (finding) => !view.quiet || finding.denied !== undefined,
  );
  if (findings.length === 0) return [];
  const lines: string[] = [];
  let shown = 0;
  for (const finding of findings) {
    const next = findingLines(finding, whole ? Infinity : width, paint);
    if (shown >= LEAST_FINDINGS && lines.length + next.length + 2 > room) break;
    lines.push(...next);
    shown++;
  }
  const rest = findings.slice(shown);
  if (rest.length === 0) return [paint("bold", view.quiet ? "Denied" : "Findings"), ...lines];
  const denied = rest.filter((finding) => finding.denied !== undefined).length;
  const denials = denied > 0 ? `, ${figure(denied)} of them denied` : "";
  const more = `… and ${counted(rest.length, "more finding")}${denials}`;
  return [paint("bold", "Worst findings"), ...lines, paint("dim", more)];
}

/** Every one, even past a screen: a file that was not read could do anything. */
function skippedLines(skipped: readonly Skipped[], paint: Paint): string[] {
  if (skipped.length === 0) return [];
  return [
    paint("medium", `Skipped ${counted(skipped.length, "file")}, which could do anything`),
    ...skipped.map(({ file, reason }) => `  ${plain(file)}: ${plain(reason)}`),
  ];
}

function summaryLines({ report }: View, width: number): string[] {
  const summary = summaryOf(report);
  if (summary.length <= width) return [summary];
  return summary.split(/(?<=\.) /).flatMap((sentence) => wrap(sentence, width));
}

export function renderText(view: View): string {
  const paint = painter(view.colour);
  const width = Math.max(40, view.width || 80);
  const top = view.quiet
    ? []
    : [[paint("bold", plain(view.title))], packageLines(view, width, paint)];
  const bottom = [
    skippedLines(view.report.skipped, paint),
    [
      ...summaryLines(view, width).map((line) => paint("bold", line)),
      ...(view.quiet ? [] : (view.notes ?? [])).flatMap((note) => wrap(plain(note), width)),
    ],
  ];
  const used = [...top, ...bottom].reduce((sum, { length }) => sum + (length && length + 1), 0);
  const list = listLines(view, view.all || view.quiet ? Infinity : SCREEN - used, width, paint);
  const blocks = [...top, list, ...bottom].filter((block) => block.length > 0);
  return `${blocks.map((block) => block.join("\n")).join("\n\n")}\n`;
}
