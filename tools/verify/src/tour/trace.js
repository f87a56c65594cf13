import { join } from "node:path";
import { inspect } from "node:util";
import { findDivergence, readTrace, replayTrace } from "@capward/conformance";
import { findDriver } from "../catalog/drivers.js";
import { loadDriver } from "../replay/load.js";
import { compile } from "../replay/processes.js";
const SPEC = "runtime";
const SCENARIO = `traces/${SPEC}/scenario-startUpWindowTest.itf.json`;
const TWIN = `traces/${SPEC}/counterexample-runtimeChargesRefusals.itf.json`;
const oneLine = (value) => inspect(value, { depth: Infinity, compact: true, breakLength: Infinity });
/** The same driver, which prints each step and what the code answered. */
function aloud(driver) {
    const actions = Object.entries(driver.actions).map(([name, act]) => [
        name,
        async (system, args, pick) => {
            const outcome = await act(system, args, pick);
            console.log(`  ${String(outcome).padEnd(11)} ${name}(${oneLine(args)})`);
            return outcome;
        },
    ]);
    return { ...driver, actions: Object.fromEntries(actions) };
}
/** Replays one trace that the code must follow, and one that it must not. */
export async function showTraces(root) {
    compile(join(findDriver(root, SPEC).owner, "drivers"));
    const driver = aloud(await loadDriver(root, SPEC));
    console.log(`The spec wrote ${SCENARIO}. The code answers:\n`);
    const { steps } = await replayTrace(driver, readTrace(join(root, SCENARIO)), { saveTo: false });
    console.log(`\nAll ${steps} steps went as the spec says.`);
    console.log(`\nA spec with a deliberate mistake, which charges for a refusal, wrote this one:\n`);
    const divergence = await findDivergence(driver, readTrace(join(root, TWIN)));
    if (!divergence)
        throw new Error(`The code does what a broken twin does: ${TWIN}`);
    console.log(`\nAt step ${divergence.step} the code parts ways with it: the budget is still whole.`);
}
