import { parseArgs } from "node:util";
import type { ExploreOptions } from "../search/explore.js";

export const USAGE = `Usage: capward-explore SPEC.qnt [options]

  --main M          the module to explore
  --init I          the initial action (init)
  --step S          the step action (step)
  --invariant NAME  may repeat or be comma separated (the invariant declarations)
  --label VAR       a write-only variable that labels edges
  --max-states N    give up beyond N states (1000000)
  --out FILE        where a counterexample goes (build/explore/M.counterexample.itf.json)
  --graph FILE      write the state graph
  --cover DIR       write ITF traces that take every edge
  --json            print the result as JSON

Exit code: 0 holds, 1 violated, 2 bad input, 3 incomplete.`;

export interface Request {
  readonly file: string;
  readonly options: ExploreOptions;
  readonly json: boolean;
  readonly out?: string;
  readonly graph?: string;
  readonly cover?: string;
}

/** Reads the command line. Undefined means that help was asked for. */
export function parseRequest(args: string[]): Request | undefined {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      main: text,
      init: text,
      step: text,
      invariant: { type: "string", multiple: true },
      label: text,
      "max-states": text,
      out: text,
      graph: text,
      cover: text,
      json: { type: "boolean", default: false },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return undefined;
  const [file] = positionals;
  if (file === undefined || positionals.length > 1) {
    throw new Error(`expected one spec file, got ${positionals.length}\n\n${USAGE}`);
  }
  const { main, init, step, label, json, out, graph, cover, "max-states": limit } = values;
  if (limit !== undefined && !/^[1-9]\d{0,14}$/.test(limit)) {
    throw new Error(`--max-states must be a positive whole number, got ${JSON.stringify(limit)}`);
  }
  const maxStates = limit === undefined ? undefined : Number(limit);
  const invariants = values.invariant?.flatMap(splitNames);
  return {
    file,
    options: { main, init, step, label, invariants, maxStates },
    json,
    out,
    graph,
    cover,
  };
}

// The commas in an expression such as Set(1, 2).contains(x) separate nothing.
function splitNames(list: string): string[] {
  if (/[([{"]/.test(list)) return [list];
  const names = list.split(",").map((name) => name.trim());
  if (names.includes(""))
    throw new Error(`--invariant has an empty name in ${JSON.stringify(list)}`);
  return names;
}
