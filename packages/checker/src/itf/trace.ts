/** A value in the JSON form of the Informal Trace Format. */
export type ItfValue = boolean | string | ItfValue[] | { [key: string]: ItfValue };

/** The value of each variable. */
export type State = Record<string, ItfValue>;

/** One run of a module, from an initial state on. */
export interface Trace {
  readonly source: string;
  readonly main: string;
  readonly vars: readonly string[];
  readonly states: readonly State[];
}

/**
 * The text of an ITF file: one state a line, and the same bytes for the same trace.
 *
 * @example
 * writeFileSync("run.itf.json", formatTrace(trace, { status: "ok" }));
 */
export function formatTrace(trace: Trace, meta: Record<string, string> = {}): string {
  const header = { format: "ITF", source: trace.source, main: trace.main, ...meta };
  const states = trace.states.map((state, index) => {
    const values = Object.fromEntries(trace.vars.map((name) => [name, state[name]]));
    return `    ${JSON.stringify({ "#meta": { index }, ...values })}`;
  });
  return [
    "{",
    `  "#meta": ${JSON.stringify(header)},`,
    `  "vars": ${JSON.stringify(trace.vars)},`,
    `  "states": [`,
    states.join(",\n"),
    "  ]",
    "}\n",
  ].join("\n");
}

/** Reads back the text that `canonical` wrote. */
export function parseValue(text: string): ItfValue {
  return JSON.parse(text) as ItfValue;
}
