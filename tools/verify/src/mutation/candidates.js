import { mayReplay, RELOADED } from "./subjects.js";
/** Mutants this many lines apart, or fewer, are neighbours. */
const NEAR = 8;
function reaching({ key, file }, all) {
    const permitted = all.filter(({ slice }) => mayReplay(slice.spec, file));
    const direct = permitted.filter(({ reached }) => reached.has(key));
    const specs = new Set(direct.map(({ slice }) => slice.spec));
    const isReloaded = RELOADED.includes(file);
    // A file that remembers answers shows a slice less of itself than a new copy would.
    const indirect = permitted.filter(({ slice, loaded, reached, files }) => isReloaded
        ? files.has(file) && !reached.has(key) && (loaded.has(key) || specs.has(slice.spec))
        : loaded.has(key) && !specs.has(slice.spec) && (files.has(file) || direct.length === 0));
    return [
        ...direct.map((reach) => ({ ...reach, isFresh: false })),
        ...indirect.map((reach) => ({ ...reach, isFresh: !isReloaded })),
    ];
}
export class Ranking {
    #mutants;
    #reaches;
    #killerOf;
    /** How many slices reach each mutant. */
    #counts = new Map();
    constructor(mutants, reaches, killerOf) {
        this.#mutants = mutants;
        this.#reaches = reaches;
        this.#killerOf = killerOf;
        for (const { reached } of reaches)
            for (const key of reached)
                this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    }
    /** How likely a slice is to kill: it runs much of the file, killed neighbours, or reaches rare code. */
    #promise({ file, line }) {
        const all = this.#mutants.filter((other) => other.file === file);
        const near = all.filter((other) => Math.abs(other.line - line) <= NEAR);
        const killers = near.map(this.#killerOf);
        const rarity = (key) => 1 / (this.#counts.get(key) ?? 1);
        return ({ slice, reached }) => 1 +
            20 * (all.filter(({ key }) => reached.has(key)).length / all.length) ** 4 +
            (killers.some((killer) => killer?.by === slice.instance) ? 2 : 0) +
            (killers.some((killer) => killer?.slice === slice.id) ? 4 : 0) +
            100 * Math.max(0, ...near.map(({ key }) => (reached.has(key) ? rarity(key) : 0)));
    }
    /** As many as take `budgetMs` of processor time, and at least one. */
    candidates(mutant, budgetMs) {
        const promiseOf = this.#promise(mutant);
        const turns = new Map();
        let spent = 0;
        return reaching(mutant, this.#reaches)
            .map((candidate) => ({ candidate, promise: promiseOf(candidate) }))
            .sort((a, b) => b.promise - a.promise)
            .map(({ candidate, promise }) => {
            const { instance, owner, share } = candidate.slice;
            const turn = turns.get(instance) ?? 0;
            turns.set(instance, turn + 1);
            // One slice of a large graph is much like the next, while each slice of a table is new.
            const likeness = 1 + turn * (1.1 - share);
            const isOwn = mutant.file.startsWith(`${owner}/`) || owner === "runtime";
            return { candidate, rank: ((candidate.ms + 10) * likeness * (isOwn ? 1 : 4)) / promise };
        })
            .sort((a, b) => a.rank - b.rank)
            .map(({ candidate }) => candidate)
            .filter(({ ms }) => (spent += ms) - ms < budgetMs);
    }
}
