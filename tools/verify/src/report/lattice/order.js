import { readJson } from "../../index.js";
/** The states of an explored graph of the lattice spec, or `undefined` if it is not there. */
export function readPoints(file) {
    const graph = readJson(file);
    if (graph === undefined)
        return undefined;
    const { format, version, states, labels, edges } = graph ?? {};
    if (format !== "capward-graph" || version !== 1 || !states || !labels || !edges) {
        throw new Error(`${file} is not a version 1 graph; run npm test`);
    }
    const points = states.map(({ held }) => ({
        held: held["#set"].toSorted(),
        allows: new Set(),
    }));
    for (const [from, , index] of edges) {
        const label = labels[index];
        if (label?.command.tag === "Ask" && label.outcome.tag === "Allowed") {
            points[from]?.allows.add(String(label.command.value));
        }
    }
    return points;
}
/** The points that allow strictly less than `point`, with nothing in between. */
export function justBelow(point, points) {
    const below = points.filter((other) => isLess(other, point));
    return below.filter((other) => !below.some((middle) => isLess(other, middle)));
}
function isLess(a, b) {
    return a.allows.size < b.allows.size && [...a.allows].every((name) => b.allows.has(name));
}
