import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { SpecError, formatTrace, loadSpec } from "@capward/checker";
import { declared, runScenarios } from "@capward/checker/internal";
import { jobsOf } from "../apalache/jobs.js";
import { MAX_CHARACTERS, measureJobs } from "../apalache/size.js";
import { AssemblyError } from "../catalog/standalone.js";
import { SEED, checkInstance } from "./instance.js";
import { twinLoader } from "./twins.js";
/** Runs every check on one spec, and rewrites its folder under `build/specs/`. */
export async function checkSpec(layout, entry) {
    const { name } = entry;
    rmSync(layout.buildOf(name), { recursive: true, force: true });
    mkdirSync(layout.buildOf(name), { recursive: true });
    const problems = [];
    function attempt(prefix, check) {
        try {
            return [check()];
        }
        catch (error) {
            if (!(error instanceof SpecError || error instanceof AssemblyError))
                throw error;
            problems.push(prefix + error.message);
            return [];
        }
    }
    const [spec] = attempt("", () => loadSpec(entry.instancesSource, layout.root));
    if (!spec)
        return { problems };
    problems.push(...withoutTwin(spec, entry));
    const loadTwin = twinLoader(layout, entry);
    const traces = {};
    const scenarios = entry.scenarios
        .flatMap((module) => attempt(`${module}: `, () => checkScenarios(spec, module, traces)))
        .flat();
    const checked = entry.instances.flatMap((instance) => attempt(`${instance.module}: `, () => {
        const own = instance.kind === "violates" ? loadTwin(instance) : spec;
        return checkInstance({ layout, name, spec: own }, instance);
    }));
    if (problems.length > 0)
        return { problems };
    const [observations] = attempt("", () => checkObservations(spec, checked));
    if (!observations)
        return { problems };
    const compiledSizes = await measureJobs(jobsOf(layout, [entry]));
    problems.push(...tooLarge(compiledSizes));
    if (problems.length > 0)
        return { problems };
    const shown = entry.instances.some(({ kind }) => kind === "simulates") ? "simulates" : "holds";
    for (const { result, trace } of checked) {
        if (result.kind === shown)
            traces[`simulation-${result.module}.itf.json`] = trace;
        if (result.kind === "violates")
            traces[`counterexample-${result.module}.itf.json`] = trace;
    }
    const result = {
        format: "capward-spec-result",
        version: 1,
        spec: name,
        instances: checked.map((instance) => instance.result),
        scenarios,
        observations,
        compiledSizes,
    };
    writeFileSync(layout.result(name), `${JSON.stringify(result, undefined, 2)}\n`);
    return { traces };
}
/** An invariant that no twin breaks might be unable to fail. */
function withoutTwin(spec, { instances, twinsSource }) {
    const broken = instances.flatMap(({ kind, invariants }) => kind === "violates" ? invariants : []);
    const all = new Set([
        ...instances.flatMap(({ invariants }) => invariants),
        ...spec.modules.flatMap((module) => declared(spec, module, "invariant")),
    ]);
    return [...all]
        .filter((name) => !broken.includes(name))
        .map((name) => `no twin violates ${name}; add one to ${twinsSource}`);
}
function tooLarge(sizes) {
    return Object.entries(sizes)
        .filter(([, size]) => size > MAX_CHARACTERS)
        .map(([module, size]) => `${module}: quint verify would send ${size} characters, and Apalache reads at most ${MAX_CHARACTERS}`);
}
function checkScenarios(spec, main, traces) {
    const runs = runScenarios(spec, { main, seed: SEED, samples: 20 });
    if (runs.length === 0)
        throw new SpecError("@scenarios finds no definition whose name ends in Test");
    const failures = [];
    for (const run of runs) {
        const file = `scenario-${run.name.replaceAll("::", "-")}.itf.json`;
        if ("failure" in run)
            failures.push(`${run.name} fails: ${run.failure}`);
        else if (file in traces)
            failures.push(`another module has a scenario named ${run.name}`);
        else if (run.trace.states.length > 0)
            traces[file] = formatTrace(run.trace, { status: "passed" });
    }
    if (failures.length > 0)
        throw new SpecError(failures.join("\n"));
    return runs.map((run) => run.name);
}
function checkObservations(spec, checked) {
    const names = [
        ...new Set(spec.modules.flatMap((module) => declared(spec, module, "observation"))),
    ];
    const missed = names.filter((name) => !checked.some(({ observations }) => observations?.[name] === true));
    if (missed.length > 0)
        throw new SpecError(`no @holds instance reaches the observation ${missed.join(", ")}`);
    return names;
}
