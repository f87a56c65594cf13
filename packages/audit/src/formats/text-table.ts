import { rank, worstRisk } from "../policy/risk.js";
import type { Finding } from "../types.js";
import { plain } from "./plain.js";
import { familyOf, inOrder, type Row } from "./ranking.js";
import { shorten, type Paint } from "./terminal.js";
import { figure } from "./wording.js";

const GAP = "  ";
const RISK_WIDTH = "critical".length;

interface Column {
  readonly label: string;
  readonly width: number;
  /** One for each row. */
  readonly cells: readonly (readonly Finding[])[];
}

function column(name: string, cells: Column["cells"]): Column {
  const label = name === "install-script" ? "install" : shorten(plain(name), 16);
  const width = cells.reduce((most, cell) => Math.max(most, figure(cell.length).length), 0);
  return { label, cells, width: Math.max(width, label.length) };
}

function columnsBy(rows: readonly Row[], key: (permission: string) => string): Column[] {
  const names = inOrder(rows.flatMap((row) => row.findings.map((found) => key(found.permission))));
  return names.map((name) =>
    column(
      name,
      rows.map((row) => row.findings.filter((found) => key(found.permission) === name)),
    ),
  );
}

/** Permissions if they fit, else their families, with the least risky folded into "other". */
function fitColumns(rows: readonly Row[], room: number): Column[] {
  const fits = (columns: readonly Column[]): boolean =>
    columns.reduce((sum, { width }) => sum + GAP.length + width, 0) <= room;
  const exact = columnsBy(rows, (permission) => permission);
  if (fits(exact)) return exact;

  const families = columnsBy(rows, familyOf);
  const harm = ({ cells }: Column): number => rank(worstRisk(cells.flat()));
  const leastFirst = families.toReversed().sort((a, b) => harm(a) - harm(b));
  let columns = families;
  for (let count = 2; !fits(columns) && count <= families.length; count++) {
    const folded = leastFirst.slice(0, count);
    const cells = rows.map((_, index) => folded.flatMap((family) => family.cells[index] ?? []));
    columns = [...families.filter((family) => !folded.includes(family)), column("other", cells)];
  }
  return columns;
}

/** A heading, and for each package its worst risk and a count of findings by permission. */
export function tableLines(rows: readonly Row[], width: number, paint: Paint): string[] {
  const longest = rows.reduce((most, row) => Math.max(most, plain(row.name).length), 7);
  const nameWidth = Math.min(longest, Math.floor(width * 0.3));
  const columns = fitColumns(rows, width - nameWidth - GAP.length - RISK_WIDTH);
  const heading = [
    "package".padEnd(nameWidth),
    "worst".padEnd(RISK_WIDTH),
    ...columns.map(({ label, width: size }) => label.padStart(size)),
  ];
  const body = rows.map((row, index) => {
    const name = shorten(plain(row.name), nameWidth).padEnd(nameWidth);
    const cells = columns.map(({ cells: all, width: size }) => {
      const found = all[index] ?? [];
      const text = found.length > 0 ? figure(found.length) : "·";
      return paint(worstRisk(found) ?? "dim", text.padStart(size));
    });
    const risk = paint(row.risk ?? "dim", (row.risk ?? "").padEnd(RISK_WIDTH));
    return [row.isProject ? paint("bold", name) : name, risk, ...cells].join(GAP);
  });
  return [paint("dim", heading.join(GAP)), ...body];
}
