export type Verdict =
  | { readonly kind: "holds" }
  | { readonly kind: "violated"; readonly steps: number }
  | { readonly kind: "error"; readonly cause: string };

/** How a `quint verify --out` process ended. */
export interface Ending {
  readonly exitCode: number | null;
  /** The text of the `--out` file, if Quint wrote one. */
  readonly report: string | undefined;
  readonly stderr: string;
}

interface Report {
  readonly stage?: string;
  readonly status?: string;
  readonly message?: string;
  readonly trace?: unknown;
  readonly errors?: readonly { readonly explanation?: string }[];
}

/**
 * Quint exits with 1 for every kind of failure, and gives a deadlock the status "violation" and a
 * trace. Only its message tells a counterexample apart, so anything unfamiliar is an error.
 */
export function readVerdict({ exitCode, report, stderr }: Ending): Verdict {
  const parsed = parse(report);
  if (!parsed)
    return { kind: "error", cause: `no readable report (exit ${exitCode}) ${stderr}`.trim() };
  const { stage, status, message, trace, errors = [] } = parsed;
  if (stage === "verifying" && errors.length === 0) {
    if (exitCode === 0 && status === "ok") return { kind: "holds" };
    const isCounterexample = status === "violation" && message === "found a counterexample";
    if (exitCode === 1 && isCounterexample && Array.isArray(trace) && trace.length > 0)
      return { kind: "violated", steps: trace.length - 1 };
  }
  const details = [message ?? status, ...errors.map(({ explanation }) => explanation)];
  return { kind: "error", cause: `${details.join("; ")} (stage ${stage}, exit ${exitCode})` };
}

function parse(text: string | undefined): Report | undefined {
  try {
    return Object(JSON.parse(text ?? "")) as Report;
  } catch {
    return undefined;
  }
}
