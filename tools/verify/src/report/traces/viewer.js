import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readTrace } from "@capward/conformance";
import { markup } from "../page/markup.js";
import { capabilitiesOf } from "./capabilities.js";
import { drawTrees } from "./tree.js";
import { field, leaves, show } from "./values.js";
const SUFFIX = ".itf.json";
export function readTraces(layout, specs) {
    return specs
        .filter((spec) => existsSync(layout.tracesOf(spec)))
        .flatMap((spec) => readdirSync(layout.tracesOf(spec))
        .filter((file) => file.endsWith(SUFFIX))
        .sort()
        .map((file) => ({ spec, id: `${spec}/${file.slice(0, -SUFFIX.length)}`, trace: readTrace(join(layout.tracesOf(spec), file)) })));
}
/** Every step is drawn here, into templates. The page's script only chooses which one shows. */
export function viewer(traces) {
    return markup `<div class="card" id="viewer">
    <div class="controls">
      <select aria-label="Trace">${traces.map(({ id }) => markup `<option value="${id}">${id}</option>`)}</select>
      <button id="back">← Back</button><output id="position"></output><button id="next">Next →</button>
    </div>
    <div id="stage"></div><noscript>The viewer needs JavaScript.</noscript>
  </div>${traces.map(template)}`;
}
function template({ spec, id, trace: { states, meta } }) {
    const caps = states.map((state) => capabilitiesOf(spec, state));
    const trees = caps.every((step) => step !== undefined) ? drawTrees(caps) : [];
    const broken = typeof meta?.invariant === "string" && meta.invariant;
    const steps = states.map(({ values: { last } }) => {
        const outcome = show(field(last, "outcome"));
        const command = show(field(last, "command")).replace(/\(\{ (.*) \}\)$/, "($1)");
        return markup `<li><button><code>${command}</code><b>${outcome}</b></button></li>`;
    });
    const frames = states.map((state, index) => {
        const table = changes(state, states[index - 1]);
        const tree = trees[index];
        return markup `<div class="frame">
      ${tree ? markup `<div class="scroll">${tree}</div><p class="legend">✓ marks which of this instance’s requests a capability allows. A blue border marks a change.</p><details><summary>Variables</summary>${table}</details>` : table}
      ${broken && index === states.length - 1 && markup `<p class="violation">Caught: this state of the broken twin violates <code>${broken}</code>.</p>`}</div>`;
    });
    return markup `<template data-trace="${id}"><ol class="steps" start="0">${steps}</ol>${frames}</template>`;
}
function changes(state, previous) {
    const [after, before] = [variables(state), variables(previous)];
    const paths = [...new Set([...after.keys(), ...before.keys()])].filter((path) => after.get(path) !== before.get(path));
    if (paths.length === 0)
        return markup `<p class="quiet">No variable ${previous ? "changed" : "is set"}.</p>`;
    return markup `<table class="changes"><tr><th>${previous ? "Changed" : "At the start"}</th>${previous && markup `<th>Before</th>`}<th>Now</th></tr>
    ${paths.map((path) => markup `<tr><td>${path}</td>${previous && markup `<td class="quiet">${before.get(path) ?? "absent"}</td>`}<td>${after.get(path) ?? "absent"}</td></tr>`)}</table>`;
}
function variables(state) {
    const all = Object.entries(state?.values ?? {}).flatMap(([name, value]) => leaves(name, value));
    return new Map(all.filter(([path]) => !/^last\.(command|outcome)\b/.test(path)));
}
