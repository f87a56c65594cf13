import { readJson } from "../../index.js";

/** A set of permissions that the explorer reached. */
export interface Point {
  readonly held: readonly string[];
  /** The permissions for which asking was allowed in this state. */
  readonly allows: ReadonlySet<string>;
}

interface Variant {
  readonly tag: string;
  readonly value: unknown;
}

interface LatticeGraph {
  readonly format: string;
  readonly version: number;
  readonly states: readonly { readonly held: { readonly "#set": readonly string[] } }[];
  readonly labels: readonly { readonly command: Variant; readonly outcome: Variant }[];
  readonly edges: readonly (readonly [from: number, to: number, label: number])[];
}

/** The states of an explored graph of the lattice spec, or `undefined` if it is not there. */
export function readPoints(file: string): Point[] | undefined {
  const graph = readJson<LatticeGraph>(file);
  if (graph === undefined) return undefined;
  const { format, version, states, labels, edges } = graph ?? {};
  if (format !== "capward-graph" || version !== 1 || !states || !labels || !edges) {
    throw new Error(`${file} is not a version 1 graph; run npm test`);
  }
  const points = states.map(({ held }) => ({
    held: held["#set"].toSorted(),
    allows: new Set<string>(),
  }));
  for (const [from, , index] of edges) {
    const label = labels[index];
    if (label?.command.tag === "Ask" && label.outcome.tag === "Allowed") {
      points[from]?.allows.add(String(label.command.value));
    }
  }
  return points;
}

/** The points that allow strictly less than `point`, with nothing in between. */
export function justBelow(point: Point, points: readonly Point[]): Point[] {
  const below = points.filter((other) => isLess(other, point));
  return below.filter((other) => !below.some((middle) => isLess(other, middle)));
}

function isLess(a: Point, b: Point): boolean {
  return a.allows.size < b.allows.size && [...a.allows].every((name) => b.allows.has(name));
}
