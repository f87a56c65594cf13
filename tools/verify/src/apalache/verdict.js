/**
 * Quint exits with 1 for every kind of failure, and gives a deadlock the status "violation" and a
 * trace. Only its message tells a counterexample apart, so anything unfamiliar is an error.
 */
export function readVerdict({ exitCode, report, stderr }) {
    const parsed = parse(report);
    if (!parsed)
        return { kind: "error", cause: `no readable report (exit ${exitCode}) ${stderr}`.trim() };
    const { stage, status, message, trace, errors = [] } = parsed;
    if (stage === "verifying" && errors.length === 0) {
        if (exitCode === 0 && status === "ok")
            return { kind: "holds" };
        const isCounterexample = status === "violation" && message === "found a counterexample";
        if (exitCode === 1 && isCounterexample && Array.isArray(trace) && trace.length > 0)
            return { kind: "violated" };
    }
    const details = [message ?? status, ...errors.map(({ explanation }) => explanation)];
    return { kind: "error", cause: `${details.join("; ")} (stage ${stage}, exit ${exitCode})` };
}
function parse(text) {
    try {
        return Object(JSON.parse(text ?? ""));
    }
    catch {
        return undefined;
    }
}
