// Cuts each explored graph's cover into small graphs, so that a mutant runs only those that reach it.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { findDriver } from "../catalog/drivers.js";
import { findLayout, readCatalog } from "../index.js";
import { ROOT } from "./sandbox.js";
import { digest } from "./store.js";
import { UNRELATED } from "./subjects.js";
/** Steps in a slice, by the package of the driver. Those of std and threads act on real things. */
const STEPS = { std: 25, threads: 1 };
const USUAL_STEPS = 40;
const ROWS = 6;
/** A larger instance gives an evenly spread sample of its slices. */
const MOST_SLICES = 48;
/** Gives each index that it is asked for a new one, counting from 0. */
function renumbering() {
    const known = new Map();
    return {
        of: (old) => known.get(old) ?? known.set(old, known.size).size - 1,
        olds: () => [...known.keys()],
    };
}
function subgraph(graph, paths) {
    const [state, label, start, edge] = [renumbering(), renumbering(), renumbering(), renumbering()];
    const cover = paths.map((path) => ({
        initial: start.of(path.initial),
        edges: path.edges.map(edge.of),
    }));
    const pick = (list, olds) => olds.map((old) => list[old]);
    const initial = pick(graph.initial, start.olds()).map(([to, by]) => [state.of(to), label.of(by)]);
    const edges = pick(graph.edges, edge.olds()).map(([from, to, by]) => [state.of(from), state.of(to), label.of(by)]);
    return {
        ...graph,
        cover,
        initial,
        edges,
        states: pick(graph.states, state.olds()),
        labels: pick(graph.labels, label.olds()),
    };
}
/** A table has one state, so its rows can be replayed apart. Few to a slice, they are quick to pick. */
function cutTable({ cover, edges }) {
    const rows = cover.flatMap((path) => path.edges);
    const size = Math.max(ROWS, Math.ceil(edges.length / MOST_SLICES));
    return Array.from({ length: Math.ceil(rows.length / size) }, (_, i) => [
        { initial: 0, edges: rows.slice(i * size, (i + 1) * size) },
    ]);
}
function cut(cover, steps) {
    const groups = [];
    let room = 0;
    for (const path of cover) {
        if (room <= 0) {
            groups.push([]);
            room = steps;
        }
        groups.at(-1)?.push(path);
        room -= path.edges.length;
    }
    return groups;
}
/** In an order of which every start is evenly spread. */
function sample(all) {
    const chosen = new Set();
    for (let i = 0; chosen.size < Math.min(all.length, MOST_SLICES); i++)
        chosen.add(all[Math.floor(((i * 0.618034) % 1) * all.length)]);
    return [...chosen];
}
/** The driver's file, and those in the folder of its name. */
function driverText(source) {
    const folder = source.replace(/\.ts$/, "");
    const parts = existsSync(folder) ? readdirSync(folder).map((file) => join(folder, file)) : [];
    const files = [source, ...parts.filter((file) => file.endsWith(".ts"))];
    return files.map((file) => readFileSync(file, "utf8")).join("");
}
export function writeSlices(directory) {
    const layout = findLayout(ROOT);
    mkdirSync(directory, { recursive: true });
    const specs = readCatalog(layout).filter(({ name }) => !UNRELATED.includes(name));
    return specs.flatMap(({ name: spec, instances }) => {
        const explored = instances.filter(({ kind }) => kind === "holds");
        if (explored.length === 0)
            return [];
        const driver = findDriver(ROOT, spec);
        const [owner, version] = [basename(driver.owner), driverText(driver.source)];
        return explored.flatMap(({ module: instance }) => {
            const graph = JSON.parse(readFileSync(layout.graph(spec, instance), "utf8"));
            const groups = graph.states.length === 1 ? cutTable(graph) : cut(graph.cover, STEPS[owner] ?? USUAL_STEPS);
            const share = Math.min(1, MOST_SLICES / groups.length);
            return sample(groups).map((paths, i) => {
                const part = subgraph(graph, paths);
                const file = join(directory, `${instance}-${i}.json`);
                writeFileSync(file, JSON.stringify(part));
                const id = digest(version, JSON.stringify([part.states, part.labels, part.cover]));
                return { id, spec, instance, owner, share, file };
            });
        });
    });
}
