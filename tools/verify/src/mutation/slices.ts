// Cuts each explored graph's cover into small graphs, so that a mutant runs only those that reach it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findLayout, readCatalog } from "../index.js";
import { ROOT } from "./sandbox.js";

const STEPS = 150;
/** Specs of code that is not mutated. */
const UNRELATED = [
  "proofs",
  "regions",
  "filePermissions",
  "openings",
  "resources",
  "workers",
  "confinement",
  "processTree",
];

export interface Slice {
  readonly spec: string;
  readonly instance: string;
  readonly file: string;
}

interface Path {
  readonly initial: number;
  readonly edges: readonly number[];
}
interface Graph {
  readonly states: readonly unknown[];
  readonly labels: readonly unknown[];
  readonly initial: readonly (readonly [number, number])[];
  readonly edges: readonly (readonly [number, number, number])[];
  readonly cover: readonly Path[];
}

/** Gives each index that it is asked for a new one, counting from 0. */
function renumbering(): { of: (old: number) => number; olds: () => number[] } {
  const known = new Map<number, number>();
  return {
    of: (old) => known.get(old) ?? known.set(old, known.size).size - 1,
    olds: () => [...known.keys()],
  };
}

function subgraph(graph: Graph, paths: readonly Path[]): Graph {
  const [state, label, start, edge] = [renumbering(), renumbering(), renumbering(), renumbering()];
  const cover = paths.map((path) => ({
    initial: start.of(path.initial),
    edges: path.edges.map(edge.of),
  }));
  const pick = <T>(list: readonly T[], olds: number[]): T[] => olds.map((old) => list[old] as T);
  const initial = pick(graph.initial, start.olds()).map(
    ([to, by]) => [state.of(to), label.of(by)] as const,
  );
  const edges = pick(graph.edges, edge.olds()).map(
    ([from, to, by]) => [state.of(from), state.of(to), label.of(by)] as const,
  );
  return {
    ...graph,
    cover,
    initial,
    edges,
    states: pick(graph.states, state.olds()),
    labels: pick(graph.labels, label.olds()),
  };
}

export function writeSlices(directory: string): Slice[] {
  const layout = findLayout(ROOT);
  const slices: Slice[] = [];
  mkdirSync(directory, { recursive: true });
  for (const { name: spec, instances } of readCatalog(layout).filter(
    ({ name }) => !UNRELATED.includes(name),
  )) {
    for (const { module: instance } of instances.filter(({ kind }) => kind === "holds")) {
      const graph = JSON.parse(readFileSync(layout.graph(spec, instance), "utf8")) as Graph;
      let paths: Path[] = [];
      graph.cover.forEach((path, i) => {
        paths.push(path);
        if (
          i < graph.cover.length - 1 &&
          paths.reduce((sum, { edges }) => sum + edges.length, 0) < STEPS
        )
          return;
        const file = join(directory, `${instance}-${i}.json`);
        writeFileSync(file, JSON.stringify(subgraph(graph, paths)));
        slices.push({ spec, instance, file });
        paths = [];
      });
    }
  }
  return slices;
}
