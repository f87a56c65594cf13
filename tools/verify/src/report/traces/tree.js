import { markup } from "../page/markup.js";
import { ROOT } from "./capabilities.js";
const [LINE, GAP, ROOT_WIDTH, CHARACTER] = [18, 40, 60, 7.3];
const linesOf = (cap) => [...cap.notes, ...(cap.allows.length > 0 ? cap.allows.map((line) => `✓ ${line}`) : ["allows nothing"])];
/** Draws each step's tree. Boxes are placed once for the whole trace, so they do not jump. */
export function drawTrees(steps) {
    const texts = steps.flat().map(linesOf);
    const width = Math.ceil(Math.max(16, ...texts.flat().map((line) => line.length)) * CHARACTER) + 24;
    const height = Math.max(1, ...texts.map((lines) => lines.length)) * LINE + 38;
    const cells = [];
    for (const { parents } of steps.at(-1) ?? []) {
        const column = Math.max(0, ...parents.map((parent) => (cells[parent]?.column ?? -1) + 1));
        let row = cells[parents[0] ?? ROOT]?.row ?? 0;
        while (cells.some((cell) => cell.column === column && cell.row === row))
            row++;
        cells.push({ column, row });
    }
    const x = (index) => ROOT_WIDTH + GAP + (cells[index]?.column ?? 0) * (width + GAP);
    const y = (index) => 14 + (cells[index]?.row ?? 0) * (height + 20);
    const right = Math.max(ROOT_WIDTH, ...cells.map((_, index) => x(index) + width)) + 2;
    const bottom = Math.max(y(ROOT), ...cells.map((_, index) => y(index))) + height + 2;
    function link(parent, child) {
        const start = parent === ROOT ? ROOT_WIDTH : x(parent) + width;
        const [from, to, end] = [y(parent) + height / 2, y(child) + height / 2, x(child)];
        const isBlocked = cells.some((_, other) => y(other) === y(parent) && x(other) > start && x(other) < end);
        if (isBlocked) {
            // Passing behind a box would make that box look like the parent.
            const lane = from - height / 2 - 10;
            return markup `<path d="M${start} ${from}C${start + 20} ${from} ${start} ${lane} ${start + 30} ${lane}H${end - 30}C${end} ${lane} ${end - 25} ${to} ${end} ${to}"/>`;
        }
        return markup `<path d="M${start} ${from}H${end - GAP}C${end - 10} ${from} ${end - 30} ${to} ${end} ${to}"/>`;
    }
    function box(cap, index, before) {
        const classes = ["cap", cap.allows.length === 0 && "empty", JSON.stringify(cap) !== JSON.stringify(before) && "changed"];
        return markup `<g class="${classes.filter(Boolean).join(" ")}" transform="translate(${x(index)} ${y(index)})">
      <rect width="${width}" height="${height}" rx="8"/><text class="title" x="12" y="22">${index} · ${cap.title}</text>
      ${linesOf(cap).map((line, row) => markup `<text class="${row < cap.notes.length ? "note" : "allows"}" x="12" y="${42 + row * LINE}">${line}</text>`)}</g>`;
    }
    return steps.map((caps, step) => markup `<svg class="tree" role="img" aria-label="The capability tree" width="${right}" height="${bottom}">
    ${caps.map((cap, index) => cap.parents.map((parent) => link(parent, index)))}
    <g class="root" transform="translate(0 ${y(ROOT) + height / 2 - 16})"><rect width="${ROOT_WIDTH}" height="32" rx="16"/><text x="30" y="20">root</text></g>
    ${caps.map((cap, index) => box(cap, index, (steps[step - 1] ?? caps)[index]))}</svg>`);
}
