import { hasPassed } from "../evidence/checks.js";
import { markup } from "./markup.js";
export const NOT_RUN = markup `<span class="missing">not run</span>`;
export function figure(value) {
    return value === undefined ? NOT_RUN : markup `${value.toLocaleString("en-US")}`;
}
export function verdict(checks) {
    if (checks.every(hasPassed))
        return markup `<span class="verdict passed">✓ passed</span>`;
    return markup `<span class="verdict missing">${checks.some((check) => check.found) ? "incomplete" : "not run"}</span>`;
}
export function instances(checks) {
    const rows = checks
        .filter(({ kind }) => kind !== "violates")
        .map(({ module, kind, bounds, found, replayed }) => {
        const figures = kind === "simulates"
            ? markup `<td colspan="3" class="number quiet">${found ? "sampled, not exhaustive" : NOT_RUN}</td>`
            : [found?.states, found?.transitions, replayed].map((n) => markup `<td class="number">${figure(n)}</td>`);
        return markup `<tr><td><code>${module}</code></td><td class="bounds">${bounds}</td>${figures}</tr>`;
    });
    return markup `<div class="scroll"><table><tr><th>Instance</th><th>Bounds</th>${["States", "Transitions", "Replayed"].map((name) => markup `<th class="number">${name}</th>`)}</tr>${rows}</table></div>`;
}
export function twins(checks, traces) {
    const list = checks
        .filter(({ kind }) => kind === "violates")
        .map(({ spec, module, found }) => {
        const id = `${spec}/counterexample-${module}`;
        const name = traces.has(id) ? markup `<a href="#${id}">${module}</a>` : module;
        const caught = found?.counterexample;
        return markup `<li>${name} ${caught ? markup `breaks <code>${caught.invariant}</code> in ${caught.steps} ${caught.steps === 1 ? "step" : "steps"}` : NOT_RUN}</li>`;
    });
    return markup `<dt>Broken twins</dt><dd><ul>${list}</ul></dd>`;
}
export function typeTests(tests) {
    if (tests.length === 0)
        return markup `<span class="quiet">None: this law is enforced at run time.</span>`;
    return markup `<ul>${tests.map(({ file, accepted, rejected }) => markup `<li><code>packages/${file}</code> <span class="quiet">asserts ${rejected} rejected, ${accepted} accepted</span></li>`)}</ul>`;
}
