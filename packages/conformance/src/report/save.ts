import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Graph } from "../graph/graph.js";
import { encodeTrace } from "../itf/trace.js";
import type { History } from "../run/failure.js";

/** Writes what the spec expects along a history as ITF, with the picks, and returns the path. */
export function saveTrace(graph: Graph, history: History, seed: number, folder?: string): string {
  const { source, vars, label, values } = graph.parts;
  const picks = [history.picks, ...history.moves.map((move) => move.picks)];
  const arrivals = [history.initial, ...history.moves.map((move) => move.edge)];
  const derived = arrivals.map((at) => graph.derived?.all(at));
  const json = encodeTrace({
    meta: { format: "ITF", source, "capward-replay": { version: 1, seed, label, picks } },
    vars: [...vars, ...Object.keys(derived[0] ?? {})],
    states: arrivals.map((at, index) => ({
      meta: { index },
      values: { ...values(at), ...derived[index] },
    })),
  });
  const text = `${JSON.stringify(json, undefined, 2)}\n`;
  const digest = createHash("sha256").update(text).digest("hex").slice(0, 8);
  const target = folder ?? mkdtempSync(join(tmpdir(), "capward-"));
  const file = resolve(target, `${graph.main.replace(/[^\w-]/g, "_")}-${digest}.itf.json`);
  mkdirSync(target, { recursive: true });
  writeFileSync(file, text);
  return file;
}
