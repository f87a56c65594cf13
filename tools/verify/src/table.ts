import { readApalacheResult, summary } from "./apalache/record.js";
import { readCatalog } from "./catalog/catalog.js";
import type { Layout } from "./layout.js";
import { readJson } from "./read-json.js";
import type { InstanceResult, ReplayResult, SpecResult } from "./results.js";

const HEADER = ["spec", "instance", "bounds", "states", "transitions", "replayed"];
const FIRST_NUMBER = HEADER.indexOf("states");
const NOT_RUN = "not run";

/** The closing table, and whether every spec was checked and every transition replayed. */
export function resultsTable(layout: Layout): { text: string; complete: boolean } {
  const rows: string[][] = [];
  const gaps: string[] = [];
  const total = { states: 0, transitions: 0, replayed: 0, traces: 0, twins: 0, caught: 0 };
  for (const { name, instances } of readCatalog(layout)) {
    const result = readJson<SpecResult>(layout.result(name));
    const replay = readJson<ReplayResult>(layout.replay(name));
    total.traces += count(replay?.traces) ?? 0;
    for (const { module, kind, bounds } of instances) {
      const found: InstanceResult | undefined = result?.instances?.find(
        (instance) => instance.module === module && instance.kind === kind,
      );
      if (!found) gaps.push(`${module} has not passed its check`);
      if (kind === "violates") {
        total.twins++;
        if (found?.counterexample) total.caught++;
      } else if (kind === "simulates")
        rows.push([name, module, bounds, found ? "simulated" : NOT_RUN, "-", "-"]);
      else {
        const replayed = count(replay?.instances?.[module]?.replayed);
        const { states, transitions } = found ?? {};
        rows.push([name, module, bounds, ...[states, transitions, replayed].map(figure)]);
        total.states += states ?? 0;
        total.transitions += transitions ?? 0;
        total.replayed += replayed ?? 0;
        if (replayed === undefined) gaps.push(`${module} was not replayed`);
        else if (replayed < (transitions ?? 0))
          gaps.push(`${module}: only ${replayed} of ${transitions} transitions were replayed`);
      }
    }
  }
  const sum = ["total", "", "", ...[total.states, total.transitions, total.replayed].map(figure)];
  const apalache = readApalacheResult(layout);
  if (apalache.status === "failed") gaps.push("quint verify did not give every expected verdict");
  const lines = [
    ...align([HEADER, ...rows, sum]),
    "",
    `Broken twins caught: ${total.caught} of ${total.twins}. Saved traces replayed: ${total.traces}.`,
    summary(apalache),
    ...gaps.map((gap) => `FAIL ${gap}`),
  ];
  return { text: lines.join("\n"), complete: gaps.length === 0 };
}

// Anything but a number would compare as not less than the transitions, and so pass.
function count(value: unknown): number | undefined {
  return typeof value === "number" ? value : undefined;
}

function figure(value: number | undefined): string {
  return value?.toLocaleString("en-US") ?? NOT_RUN;
}

function align(rows: readonly string[][]): string[] {
  const widths = HEADER.map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  return rows.map((row) =>
    widths
      .map((width, column) =>
        (row[column] ?? "")[column < FIRST_NUMBER ? "padEnd" : "padStart"](width),
      )
      .join("  "),
  );
}
