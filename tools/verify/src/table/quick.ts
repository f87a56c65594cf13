import { exploredOf, readCatalog, type SpecEntry } from "../catalog/catalog.js";
import { LAWS } from "../laws/laws.js";
import { isProved } from "../laws/record.js";
import type { Layout } from "../layout.js";
import { readJson } from "../read-json.js";
import type { ReplayResult } from "../results.js";
import { align, count, figure, NOT_RUN, sum, type Table } from "./cells.js";
import { countTests } from "./test-counts.js";
import { quickVerified } from "./verified.js";

const HEADER = ["subject", "specs", "transitions", "replayed", "traces"];

interface Row {
  readonly entry: SpecEntry;
  readonly figures: readonly (number | undefined)[];
  /** Why this system could not replay it. Only in CI is that a failure. */
  readonly notRun: string | undefined;
  readonly isWhole: boolean;
}

function readRow(layout: Layout, entry: SpecEntry): Row {
  const replay = readJson<ReplayResult>(layout.replay(entry.name, true));
  const smallest = replay?.instances?.[exploredOf(entry)[0]?.module ?? ""];
  const [transitions, replayed] = [count(smallest?.transitions), count(smallest?.replayed)];
  return {
    entry,
    figures: [1, transitions, replayed, count(replay?.traces)],
    notRun: process.env["CI"] ? undefined : replay?.notRun,
    isWhole: replayed !== undefined && replayed === transitions,
  };
}

function cells(name: string, rows: readonly Row[]): string[] {
  const column = (at: number): string => figure(sum(rows.map(({ figures }) => figures[at])));
  return [name, ...HEADER.slice(1).map((_, at) => column(at))];
}

/** The table that ends `npm test`: a row for each subject, for the smallest instance of each spec. */
export function quickTable(layout: Layout): Table {
  const all = readCatalog(layout).map((entry) => readRow(layout, entry));
  const rows = all.filter(({ notRun }) => notRun === undefined);
  const subjects = [...new Set(rows.map(({ entry }) => entry.subject))].map((subject) =>
    cells(
      subject,
      rows.filter(({ entry }) => entry.subject === subject),
    ),
  );
  const tests = countTests(layout.root, ["test"]);
  const laws = LAWS.filter(({ definition }) => all.some(({ entry }) => entry.name === definition));
  const proved = laws.filter((law) => isProved(layout, law, true));
  const verified = quickVerified(layout);
  const gaps = [
    ...verified.gaps,
    ...rows.flatMap(({ entry, isWhole }) => (isWhole ? [] : `${entry.name} was not replayed`)),
    ...laws.flatMap((law) => (proved.includes(law) ? [] : `"${law.title}" is not proved`)),
    ...tests.gaps,
  ];
  const failed = tests.failed + gaps.length;
  const lines = [
    ...align([HEADER, ...subjects, cells("total", rows)]),
    "",
    ...all.flatMap(({ entry, notRun }) =>
      notRun === undefined ? [] : `Replay of ${entry.name} ${NOT_RUN}: ${notRun}`,
    ),
    `${proved.length} of ${laws.length} laws are proved of the model, with no bounds.`,
    ...verified.lines,
    `${tests.passed} tests passed, and ${tests.skipped} were skipped.`,
    "That was each spec at its smallest size. For all sizes, the twins and the slow tests: npm run verify",
    ...gaps.map((gap) => `FAIL ${gap}`),
    `${tests.passed + rows.filter(({ isWhole }) => isWhole).length} passed, ${failed} failed`,
  ];
  return { text: lines.join("\n"), complete: failed === 0 };
}
