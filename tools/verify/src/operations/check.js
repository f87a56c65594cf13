import { readCatalog } from "../catalog/catalog.js";
import { actionsOf } from "./actions.js";
import { driverText, names } from "./driver-text.js";
import { publicOperations } from "./exports.js";
import { LEDGER, readLedger } from "./ledger.js";
/** Checks that a spec reaches each public operation, or that a reason is given. True if so. */
export async function checkOperations(layout, print) {
    const ledger = readLedger(layout);
    const operations = await publicOperations(layout.root);
    const specs = new Map(readCatalog(layout).map((entry) => [
        entry.name,
        { actions: actionsOf(layout, entry), code: driverText(layout.root, entry.name) },
    ]));
    function flaw(operation, { spec, action, argument }) {
        const found = specs.get(spec);
        if (!found)
            return `no spec is named ${spec}`;
        const commands = found.actions.get(action);
        if (commands === undefined)
            return `${action} does not occur in the explored graph of ${spec}`;
        if (argument !== undefined && !commands.includes(`:${JSON.stringify(argument)}`))
            return `${action} never carries "${argument}" in the explored graph of ${spec}`;
        return names(found.code, operation, argument)
            ? undefined
            : `the driver of ${spec} never names it`;
    }
    const problems = operations
        .filter((operation) => !ledger.has(operation))
        .map((operation) => `${operation}: give it a spec and an action, or a reason, in ${LEDGER}`);
    let reached = 0;
    for (const [operation, entry] of ledger) {
        if (!operations.includes(operation))
            problems.push(`${operation}: stale entry in ${LEDGER}; nothing exports it`);
        else if ("spec" in entry) {
            const cause = flaw(operation, entry);
            if (cause === undefined)
                reached++;
            else
                problems.push(`${operation}: ${cause}`);
        }
    }
    for (const problem of problems)
        print(`FAIL ${problem}`);
    if (problems.length > 0)
        return false;
    print(`ok   ${ledger.size} operations: ${reached} reached by a spec action, ${ledger.size - reached} listed with a reason`);
    return true;
}
