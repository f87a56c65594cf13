import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readCatalog, readJson, } from "../../index.js";
export function readChecks(layout) {
    return readCatalog(layout).flatMap(({ name: spec, instances }) => {
        const result = readJson(layout.result(spec));
        if (result !== undefined &&
            (result?.format !== "capward-spec-result" || result.version !== 1)) {
            throw new Error(`${layout.result(spec)} is not a version 1 spec result; run npm test`);
        }
        const replay = readJson(layout.replay(spec));
        return instances.map((instance) => {
            // A result for other tags says nothing about these.
            const found = result?.instances?.find((other) => tagsOf(other) === tagsOf(instance));
            const replayed = replay?.instances?.[instance.module]?.replayed;
            return {
                ...instance,
                spec,
                found,
                replayed: found && typeof replayed === "number" ? replayed : undefined,
            };
        });
    });
}
function tagsOf({ module, kind, invariants, bounds }) {
    return JSON.stringify([module, kind, invariants, bounds]);
}
export function hasPassed({ kind, found, replayed }) {
    if (kind === "simulates")
        return found !== undefined;
    if (kind === "violates")
        return found?.counterexample !== undefined;
    return replayed !== undefined && replayed === found?.transitions;
}
/** The checks that name one of a law's invariants. Throws if an invariant is gone or unchecked. */
export function checksOf(law, checks, layout) {
    const chosen = Object.entries(law.invariants).flatMap(([spec, names]) => names.flatMap((name) => {
        const file = join(layout.specs, `${spec}.qnt`);
        const definition = new RegExp(`^\\s*(val|invariant)\\s+${name}\\b`, "m");
        if (!existsSync(file) || !definition.test(readFileSync(file, "utf8"))) {
            throw new Error(`"${law.title}" names ${name}, which specs/${spec}.qnt does not define`);
        }
        const naming = checks.filter((check) => check.spec === spec && check.invariants.includes(name));
        for (const kind of ["holds", "violates"]) {
            if (!naming.some((check) => check.kind === kind)) {
                throw new Error(`"${law.title}" needs a @${kind} ${name} in specs/${spec}.qnt`);
            }
        }
        return naming;
    }));
    return checks.filter((check) => chosen.includes(check));
}
