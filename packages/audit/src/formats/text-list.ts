import { rank, RISKS } from "../policy/risk.js";
import { featuredGroups, type Group } from "./featured.js";
import { plain } from "./plain.js";
import { rankFindings } from "./ranking.js";
import { shorten, type Paint } from "./terminal.js";
import type { View } from "./view.js";
import { counted, figure, pathOf, placeOf, reachNote } from "./wording.js";

const LEAST_ROWS = 3;
const INDENT = " ".repeat("critical  ".length);

function rowLines({ first, size }: Group, width: number, paint: Paint): string[] {
  const permission = `(${plain(first.permission)})`;
  const path = shorten(
    plain(pathOf(first)),
    Math.max(20, width - INDENT.length - permission.length - 2),
  );
  const risk = paint(first.risk, first.risk.padEnd(INDENT.length));
  // Never shortened: terminals and editors open it on a click.
  const place = plain(placeOf(first)) + reachNote(first);
  const more = size > 1 ? `and ${figure(size - 1)} more like it` : "";
  const isOneLine = INDENT.length + place.length + more.length + 2 <= width;
  return [
    `${risk}${path}  ${paint("dim", permission)}`,
    ...(isOneLine ? [`${place}  ${more}`.trimEnd()] : [place, more])
      .filter((line) => line !== "")
      .map((line) => INDENT + paint("dim", line)),
    ...(first.denied === undefined
      ? []
      : [INDENT + paint("high", `denied by ${plain(first.denied)}`)]),
  ];
}

/** Every finding, or with `quiet` every denied one, with nothing cut short. */
function wholeList({ report, quiet }: View, paint: Paint): string[] {
  const lines = rankFindings(report)
    .filter((finding) => !quiet || finding.denied !== undefined)
    .flatMap((first) => rowLines({ first, size: 1 }, Infinity, paint));
  return lines.length > 0 ? [paint("bold", quiet ? "Denied" : "Findings"), ...lines] : [];
}

/** The denied findings, and as many others as fit in `room` lines. */
export function listLines(view: View, room: number, width: number, paint: Paint): string[] {
  if (view.all || view.quiet) return wholeList(view, paint);
  const groups = featuredGroups(view);
  if (groups.length === 0) return [];
  const shown: Group[] = [];
  let free = room - 2;
  for (const group of groups) {
    if (group.isAside) break;
    free -= rowLines(group, width, paint).length;
    if (!group.isRequired && shown.length >= LEAST_ROWS && free < 0) break;
    shown.push(group);
  }
  const level = ({ first }: Group): number =>
    first.denied === undefined ? rank(first.risk) : RISKS.length;
  const lines = shown
    .toSorted((a, b) => level(b) - level(a))
    .flatMap((group) => rowLines(group, width, paint));
  const left = groups.slice(shown.length).reduce((sum, { size }) => sum + size, 0);
  if (left === 0) return [paint("bold", "Findings"), ...lines];
  const more = paint("dim", `… and ${counted(left, "more finding")}`);
  return [paint("bold", "Worst findings"), ...lines, more];
}
