// Replays each row of the confinement table: replay.mjs DRIVER GRAPH
import { pathToFileURL } from "node:url";
import { readGraph, replayCover } from "@capward/conformance";

const [driver, graph] = process.argv.slice(2);
const loaded = await import(pathToFileURL(driver).href);
const { steps } = await replayCover(loaded.default, readGraph(graph), { saveTo: false });
console.log(`${steps} steps conform`);
