import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Graph } from "../graph/graph.js";
import { traceOf } from "../graph/paths.js";
import { formatTrace } from "../itf/trace.js";

export function save(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** Writes one ITF file per path, in place of any earlier cover in the directory. */
export function saveCover(directory: string, graph: Graph): void {
  mkdirSync(directory, { recursive: true });
  for (const name of readdirSync(directory)) {
    if (/^cover-\d+\.itf\.json$/.test(name)) rmSync(join(directory, name));
  }
  const digits = String(graph.cover.length).length;
  graph.cover.forEach((path, index) => {
    const name = `cover-${String(index).padStart(digits, "0")}.itf.json`;
    writeFileSync(join(directory, name), formatTrace(traceOf(graph, path), { status: "ok" }));
  });
}
