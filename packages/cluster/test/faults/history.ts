// Judges what processes recorded. Each time is in milliseconds on the machine's monotonic clock, and
// was read by the process that acted, on the side of the act that favours the store.

interface Span {
  readonly start: number;
  readonly end: number;
}

/** `outcome` is "allowed" or a refusal's code. A use waits from `start`, and is checked from `at` on. */
type Attempt = Span & { process: number; id: string; outcome: string; at: number };

export type Event =
  | { kind: "issued"; id: string; parent?: string; uses?: number }
  | ({ kind: "use" | "redeem" } & Attempt)
  /** The first call of `revoke` is about to be made, or one has returned. */
  | { kind: "revoking" | "revoked"; process?: number; id: string; at: number }
  /** A write of the process's own, by the same route as its store's, has committed. */
  | { kind: "probe"; process: number; at: number }
  /** For one process, or the tokens below one `root`, or else for all. */
  | ({ kind: "outage"; process?: number; root?: string } & Span);

export interface Limits {
  readonly staleMs: number;
  /** How long the store may take to serve again, once the database does. */
  readonly recoveryMs: number;
  /** A longer time between two probes is an outage that nobody planned, such as a slow machine. */
  readonly probeGapMs: number;
  /** A budget of this size or more cannot run out within the history. */
  readonly plenty: number;
}

export interface Verdict {
  readonly violations: string[];
  /** How many attempts on live tokens had no outage to excuse a refusal. */
  readonly judged: number;
  /** How many attempts came after their token's bound. */
  readonly late: number;
  /** How many budgets were spent to the last use. */
  readonly spent: number;
}

const only = <Kind extends Event["kind"]>(history: readonly Event[], ...kinds: Kind[]) =>
  history.filter((event): event is Event & { kind: Kind } => kinds.includes(event.kind as Kind));

/** The stretches in which a process's probes kept coming. */
function stretchesOf(times: number[], gapMs: number): Span[] {
  const stretches: { start: number; end: number }[] = [];
  for (const at of times.sort((a, b) => a - b)) {
    const last = stretches.at(-1);
    if (last && at - last.end <= gapMs) last.end = at;
    else stretches.push({ start: at, end: at });
  }
  return stretches;
}

const without = (spans: Span[], gap: Span): Span[] =>
  spans
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, gap.start) },
      { start: Math.max(start, gap.end), end },
    ])
    .filter(({ start, end }) => start < end);

export function judge(history: readonly Event[], limits: Limits): Verdict {
  const { staleMs, recoveryMs, probeGapMs, plenty } = limits;
  const tokens = new Map(only(history, "issued").map((token) => [token.id, token]));
  const chainOf = (id?: string): string[] =>
    id === undefined ? [] : [...chainOf(tokens.get(id)?.parent), id];
  const [probes, outages] = [only(history, "probe"), only(history, "outage")];
  const revocations = only(history, "revoking", "revoked");

  const known = new Map<string, Span[]>();
  /** When the database could serve this process with this chain. */
  function calm(process: number, root: string | undefined): Span[] {
    const key = `${process} ${root}`;
    if (!known.has(key)) {
      const times = probes.filter((probe) => probe.process === process).map(({ at }) => at);
      const own = outages.filter(
        (each) => (each.process ?? process) === process && (each.root ?? root) === root,
      );
      known.set(key, own.reduce(without, stretchesOf(times, probeGapMs)));
    }
    return known.get(key) ?? [];
  }

  const violations: string[] = [];
  const charged = new Map<string, number>();
  let [judged, late] = [0, 0];
  for (const { kind, process, id, outcome, start, at, end } of only(history, "use", "redeem")) {
    const report = (what: string) =>
      violations.push(`${what}: ${kind} of ${id} in process ${process} at ${at}, ${outcome}`);
    const chain = chainOf(id);
    const endings = revocations.filter((each) => chain.includes(each.id));
    const isLate = endings.some(
      (each) => each.kind === "revoked" && at > each.at + (each.process === process ? 0 : staleMs),
    );
    if (isLate) late++;
    if (outcome === "allowed") {
      if (isLate) report("after the bound");
      if (kind === "use") for (const each of chain) charged.set(each, (charged.get(each) ?? 0) + 1);
    }
    if (endings.some((each) => each.at <= end)) continue;

    // Near a budget's end a use may wait for other holders, and what they hold may be lost.
    const mayRunOut =
      kind === "use" && chain.some((each) => (tokens.get(each)?.uses ?? plenty) < plenty);
    const spans = calm(process, chain[0]);
    const isCalm = spans.some((span) => span.start <= start - recoveryMs && end <= span.end);
    const waitedMs = (span: Span) => Math.min(end, span.end) - Math.max(start, span.start);
    if (isCalm) judged++;
    if (outcome === "ERR_CAP_UNAVAILABLE") {
      if (isCalm) report("refused with no outage");
    } else if (outcome !== "allowed" && !(outcome === "ERR_CAP_EXHAUSTED" && mayRunOut))
      report("refused though live");
    if (!mayRunOut && spans.some((span) => waitedMs(span) > recoveryMs))
      report("kept waiting with no outage");
  }

  let spent = 0;
  for (const { id, uses = Infinity } of tokens.values()) {
    const count = charged.get(id) ?? 0;
    if (count > uses) violations.push(`overspent: ${count} uses of ${id}, which had ${uses}`);
    if (count === uses) spent++;
  }
  return { violations, judged, late, spent };
}
