// Runs every file in suites/, or those named, each in a process of its own, and prints one table.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus, release, type } from "node:os";
import { fileURLToPath } from "node:url";
const suites = readdirSync(new URL("./suites", import.meta.url))
    .filter((f) => f.endsWith(".js"))
    .map((f) => f.slice(0, -3));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : suites;
const unknown = wanted.find((name) => !suites.includes(name));
if (unknown !== undefined)
    throw new Error(`No suite is named ${unknown}. There are: ${suites.join(", ")}.`);
function row({ name, detail, value, unit, atMost, atLeast }) {
    if (value === null)
        return `| ${name} | not run | | ${detail} |`;
    const show = (n) => `${Number(n.toPrecision(3))}${unit === "×" || !unit ? "" : " "}${unit}`;
    const target = atMost !== undefined ? `≤ ${show(atMost)}` : atLeast !== undefined ? `≥ ${show(atLeast)}` : "";
    const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
    return `| ${name} | ${show(value)} | ${target}${met ? "" : ", **missed**"} | ${detail} |`;
}
console.log(`Node ${process.versions.node}, ${type()} ${release().split(".", 2).join(".")}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
console.log("| Figure | Result | Target | Measured |\n| --- | --- | --- | --- |");
for (const suite of wanted) {
    const runner = fileURLToPath(new URL("./run-suite.js", import.meta.url));
    const output = execFileSync(process.execPath, ["--expose-gc", runner, suite], {
        encoding: "utf8",
        stdio: ["ignore", "pipe", "inherit"],
    });
    for (const figure of JSON.parse(output))
        console.log(row(figure));
}
