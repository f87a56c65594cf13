import { RELOADED } from "./subjects.js";
/** Drivers and the packages give up waiting after 5 s or more, which a busy machine could bring about. */
const SUSPECT_MS = 4900;
const CONTROL_MS = 60_000;
async function failureOf(lane, { cell, file }, { slice, ms, isFresh }) {
    const request = { slice, cell, isFresh, reloaded: RELOADED.includes(file) ? file : undefined };
    const limitMs = 1000 + 3 * ms;
    const first = await lane.replay(request, limitMs);
    if (!first.failure)
        return undefined;
    if (first.lost === "time-out")
        return first;
    if (!first.lost && first.ms < SUSPECT_MS) {
        // An earlier mutant may have spoilt the process. That cannot reach code which was loaded anew,
        // and `threads` keeps its state in workers, which always are.
        if (isFresh || file.startsWith("threads/"))
            return first;
        if (!(await lane.replay({ slice }, limitMs)).failure)
            return first;
    }
    // In doubt, a new process must pass without the mutant and then fail with it.
    lane.close();
    const control = await lane.replay({ slice }, CONTROL_MS);
    if (control.failure)
        throw new Error(`${slice.instance} fails with no mutant: ${control.failure}`);
    const second = await lane.replay(request, limitMs);
    return second.failure ? second : undefined;
}
export async function tryMutant(lane, mutant, candidates, earlier) {
    const outlived = [...(earlier?.outlived ?? [])];
    for (const candidate of candidates) {
        const { id, instance } = candidate.slice;
        if (outlived.includes(id))
            continue;
        const failure = await failureOf(lane, mutant, candidate);
        if (failure) {
            return {
                killed: { by: instance, slice: id, how: failure.lost ?? "divergence" },
                outlived: [],
            };
        }
        outlived.push(id);
    }
    return { outlived };
}
