import { canRun, REACHES, reachOf, tierOf } from "../reach/order.js";
import type { Report } from "../types.js";
import { featuredSkipped } from "./featured.js";
import { plain } from "./plain.js";
import { rankPackages, type Row } from "./ranking.js";
import { painter, wrap, type Paint } from "./terminal.js";
import { listLines } from "./text-list.js";
import { tableLines } from "./text-table.js";
import type { View } from "./view.js";
import { counted, figure, REACH_WORDS, reachNote, summaryOf } from "./wording.js";

const SCREEN = 40;
const TABLE_ROWS = 10;
const SKIPPED_ROWS = 3;

/** A project with many workspaces still leaves half the table to its worst dependencies. */
function firstRows(rows: readonly Row[]): Row[] {
  const dependencies = rows.filter((row) => !row.isProject);
  const room = TABLE_ROWS - Math.min(dependencies.length, TABLE_ROWS / 2);
  const own = rows.filter((row) => row.isProject).slice(0, room);
  return [...own, ...dependencies].slice(0, TABLE_ROWS);
}

function packageLines({ report, all }: View, width: number, paint: Paint): string[] {
  const findings = all ? report.findings : report.findings.filter(canRun);
  const rows = rankPackages({ ...report, findings });
  if (rows.length === 0) return [];
  const shown = all ? rows : firstRows(rows);
  const lines = tableLines(shown, width, paint);
  const more = rows.length - shown.length;
  if (more > 0) lines.push(paint("dim", `… and ${counted(more, "more package")} with findings`));
  return findings.length < report.findings.length
    ? [paint("bold", "What can run"), ...lines]
    : lines;
}

function skippedLines(view: View, paint: Paint): string[] {
  const isWhole = view.all || view.quiet;
  const skipped = (isWhole ? view.report.skipped : featuredSkipped(view)).toSorted(
    (a, b) => tierOf(a) - tierOf(b),
  );
  if (skipped.length === 0) return [];
  const shown = isWhole ? skipped : skipped.slice(0, SKIPPED_ROWS);
  const more = skipped.length - shown.length;
  return [
    paint("medium", `Skipped ${counted(skipped.length, "file")}, which could do anything`),
    ...shown.map((one) => `  ${plain(one.file)}: ${plain(one.reason)}${reachNote(one)}`),
    ...(more > 0 ? [paint("dim", `  … and ${figure(more)} more`)] : []),
  ];
}

/** Accounts for all that is in the summary and not in the table. */
function reachLines({ findings, skipped }: Report, width: number): string[] {
  const sentence = (items: Report["findings" | "skipped"], noun: string): string[] => {
    const aside = REACHES.filter((reach) => !canRun({ reach })).flatMap((reach) => {
      const count = items.filter((item) => reachOf(item) === reach).length;
      return count > 0 ? [`${figure(count)} ${REACH_WORDS[reach]}`] : [];
    });
    const running = counted(items.filter(canRun).length, noun);
    return aside.length > 0 ? wrap(`${running} can run. Besides: ${aside.join(", ")}.`, width) : [];
  };
  return [...sentence(findings, "finding"), ...sentence(skipped, "skipped file")];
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
  const counts = view.quiet ? [] : reachLines(view.report, width);
  const bottom = [
    skippedLines(view, paint),
    [
      ...summaryLines(view, width).map((line) => paint("bold", line)),
      ...counts,
      ...(counts.length > 0 && !view.all ? ["--all lists everything."] : []),
      ...(view.quiet ? [] : (view.notes ?? [])).flatMap((note) => wrap(plain(note), width)),
    ],
  ];
  const used = [...top, ...bottom].reduce((sum, { length }) => sum + (length && length + 1), 0);
  const list = listLines(view, SCREEN - used, width, paint);
  const blocks = [...top, list, ...bottom].filter((block) => block.length > 0);
  return `${blocks.map((block) => block.join("\n")).join("\n\n")}\n`;
}
