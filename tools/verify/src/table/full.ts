import { readApalacheResult, summary } from "../apalache/record.js";
import { readCatalog, type SpecEntry } from "../catalog/catalog.js";
import { LAWS } from "../laws/laws.js";
import { isProved } from "../laws/record.js";
import type { Layout } from "../layout.js";
import { readJson } from "../read-json.js";
import type { ReplayResult, SpecResult } from "../results.js";
import { align, count, figure, NOT_RUN, sum, type Table } from "./cells.js";
import { staleCounts } from "./readme.js";
import { countTests } from "./test-counts.js";
import { verifiedOf, z3Gaps, type Verified } from "./verified.js";

const HEADER = [
  "spec",
  "states",
  "transitions",
  "replayed",
  "traces",
  "twins caught",
  "quint verify",
];
const LAW_HEADER = ["law", "proved", "explored", "replayed"];

/** One module of a spec. It has a gap unless it passed its check and was replayed whole. */
interface Checked {
  readonly states?: number;
  readonly transitions?: number;
  readonly replayed?: number;
  readonly kind: string;
  readonly invariants?: readonly string[];
  readonly gap?: string;
}

interface Row {
  readonly name: string;
  readonly instances: readonly Checked[];
  readonly traces: number | undefined;
  readonly verified: Verified;
  /** Why this system could not replay it. Only in CI is that a failure. */
  readonly notRun?: string | undefined;
}

/** The closing table, and whether every test passed and every transition was replayed. */
export function fullTable(layout: Layout): Table {
  const rows = readCatalog(layout).map((entry) => readRow(layout, entry));
  const instances = rows.flatMap((row) => (row.notRun === undefined ? row.instances : []));
  const stateful = rows
    .filter((row) => explored(row).some(({ states = 0 }) => states > 1))
    .map(({ name, verified }) => ({ name, isByZ3: verified.isByZ3 }));
  const byZ3 = stateful.filter(({ isByZ3 }) => isByZ3).length;
  const total = {
    verified: { cell: "", isByZ3: false, gaps: [] },
    name: "total",
    instances,
    traces: sum(rows.map((row) => (row.notRun === undefined ? row.traces : 0))),
  };
  const tests = countTests(layout.root, ["test", "test:slow"]);
  const apalache = readApalacheResult(layout);
  const laws = lawRows(layout, rows);
  const gaps = [...instances.flatMap(({ gap }) => gap ?? []), ...laws.gaps, ...tests.gaps];
  const transitions = sum(rows.flatMap((row) => explored(row).map((each) => each.transitions)));
  gaps.push(
    ...staleCounts(layout.root, transitions),
    ...rows.flatMap(({ verified }) => verified.gaps),
    ...z3Gaps(stateful),
  );
  if (apalache.status === "failed") gaps.push("Apalache did not give every expected verdict");
  const sound = instances.filter(({ gap }) => gap === undefined).length;
  const failed = tests.failed + gaps.length;
  const lines = [
    ...align([HEADER, ...[...rows, total].map(cells)]),
    "",
    ...laws.lines,
    `Under quint verify, Z3 answered for ${byZ3} of the ${stateful.length} specs that have more than one state.`,
    summary(apalache),
    ...rows.flatMap(({ name, notRun }) =>
      notRun === undefined ? [] : `Replay of ${name} ${NOT_RUN}: ${notRun}`,
    ),
    `Passed: ${tests.passed} tests and ${sound} instances of specs. Skipped: ${tests.skipped} tests. For instances and bounds: npm run report`,
    ...gaps.map((gap) => `FAIL ${gap}`),
    `${tests.passed + sound} passed, ${failed} failed`,
  ];
  return { text: lines.join("\n"), complete: failed === 0 };
}

/** For each law: whether it is proved, and how much of the specs that state it was checked. */
function lawRows(layout: Layout, rows: readonly Row[]): { lines: string[]; gaps: string[] } {
  const laws = LAWS.filter(({ definition }) => rows.some(({ name }) => name === definition));
  const table = laws.map((law, index) => {
    const stating = rows.flatMap(({ name, instances, notRun }) =>
      instances.filter(
        ({ invariants }) =>
          notRun === undefined && invariants?.some((one) => law.invariants[name]?.includes(one)),
      ),
    );
    const sums = (["transitions", "replayed"] as const).map((column) =>
      figure(sum(stating.map((instance) => instance[column]))),
    );
    return [`${index + 1}. ${law.title}`, isProved(layout, law) ? "no bounds" : NOT_RUN, ...sums];
  });
  const note = "The code is tested against a proved model. It is not itself proved.";
  return {
    lines: laws.length === 0 ? [] : [...align([LAW_HEADER, ...table]), "", note],
    gaps: table.flatMap(([name, proof]) => (proof === NOT_RUN ? `law ${name} is not proved` : [])),
  };
}

function readRow(layout: Layout, entry: SpecEntry): Row {
  const { name, instances } = entry;
  const result = readJson<SpecResult>(layout.result(name));
  const replay = readJson<ReplayResult>(layout.replay(name));
  const checked = instances.map(({ module, kind, invariants }): Checked => {
    const found = result?.instances?.find((each) => each.module === module && each.kind === kind);
    if (!found || (kind === "violates" && !found.counterexample))
      return { kind, gap: `${module} has not passed its check` };
    if (kind !== "holds") return { kind };
    const { states, transitions = 0 } = found;
    const replayed = count(replay?.instances?.[module]?.replayed);
    const figures = { kind, invariants, states, transitions, replayed };
    if (replayed === undefined) return { ...figures, gap: `${module} was not replayed` };
    if (replayed >= transitions) return figures;
    const gap = `${module}: only ${replayed} of ${transitions} transitions were replayed`;
    return { ...figures, gap };
  });
  const isExcused = !process.env["CI"] && result !== undefined;
  const notRun = isExcused ? replay?.notRun : undefined;
  return {
    name,
    instances: checked,
    traces: count(replay?.traces),
    notRun,
    verified: verifiedOf(layout, entry),
  };
}

const explored = ({ instances }: Row): Checked[] =>
  instances.filter(({ kind }) => kind === "holds");

function cells(row: Row): string[] {
  const { name, instances, traces } = row;
  const twins = instances.filter(({ kind }) => kind === "violates");
  const sums = (["states", "transitions", "replayed"] as const).map((column) =>
    sum(explored(row).map((instance) => instance[column])),
  );
  return [
    name,
    ...[...sums, traces].map(figure),
    `${twins.filter(({ gap }) => gap === undefined).length} of ${twins.length}`,
    row.verified.cell,
  ];
}
