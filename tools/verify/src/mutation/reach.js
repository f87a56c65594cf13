import { share } from "./lane.js";
import { Store } from "./store.js";
const LIMIT_MS = 60_000;
export async function measure(lanes, slices, mutants) {
    const known = new Store("reach");
    const keyOf = new Map(mutants.map(({ cell, key }) => [cell, key]));
    const fileOf = new Map(mutants.map(({ key, file }) => [key, file]));
    const named = (cells) => cells.map((cell) => keyOf.get(cell) ?? "");
    const isCurrent = ({ id }) => known.get(id)?.reached.every((key) => fileOf.has(key)) === true &&
        known.get(id)?.loaded.every((key) => fileOf.has(key)) === true;
    const stale = slices.filter((slice) => !isCurrent(slice));
    await share(lanes, [...new Set(stale.map(({ spec }) => spec))], async (lane, spec) => {
        // A new process has loaded nothing, and remembers no answers.
        lane.close();
        let loaded;
        for (const slice of stale.filter((other) => other.spec === spec)) {
            const outcome = await lane.replay({ slice }, LIMIT_MS);
            if (outcome.failure)
                throw new Error(`${slice.instance} fails with no mutant: ${outcome.failure}`);
            loaded ??= named(outcome.loaded);
            known.set(slice.id, { ms: outcome.ms, reached: named(outcome.reached), loaded });
        }
        known.save();
    });
    const current = new Set(slices.map(({ id }) => id));
    for (const id of known.keys())
        if (!current.has(id))
            known.delete(id);
    known.save();
    return slices.map((slice) => {
        const { ms, reached, loaded } = known.get(slice.id);
        const files = new Set(reached.map((key) => fileOf.get(key)));
        return { slice, ms, files, reached: new Set(reached), loaded: new Set(loaded) };
    });
}
