import { markup } from "../page/markup.js";
import { justBelow } from "./order.js";
const [WIDTH, ROW, BOX, LINE] = [1040, 104, 96, 13];
const heightOf = ({ held }) => Math.max(1, held.length) * LINE + 12;
/** A Hasse diagram: one row for each number of permissions allowed. */
export function drawLattice(points) {
    const sizes = [...new Set(points.map((point) => point.allows.size))].sort((a, b) => b - a);
    const lines = points.flatMap((upper) => justBelow(upper, points).map((lower) => ({ upper, lower })));
    const places = new Map();
    // Each point goes near those above it, which keeps crossings down.
    function pull(point) {
        const xs = lines
            .filter(({ lower }) => lower === point)
            .map(({ upper }) => places.get(upper)?.x ?? 0);
        return xs.reduce((sum, x) => sum + x / xs.length, 0);
    }
    for (const [rank, size] of sizes.entries()) {
        const row = points
            .filter((point) => point.allows.size === size)
            .sort((a, b) => pull(a) - pull(b) || a.held.join().localeCompare(b.held.join(), "en"));
        const gap = Math.min(150, WIDTH / row.length);
        row.forEach((point, index) => places.set(point, {
            x: WIDTH / 2 + (index - (row.length - 1) / 2) * gap,
            y: 20 + rank * ROW,
        }));
    }
    return markup `<svg class="lattice" role="img" aria-label="The lattice of permission sets" viewBox="0 0 ${WIDTH} ${(sizes.length - 1) * ROW + 40}">
    ${lines.map(({ upper, lower }) => {
        const [a, b] = [places.get(upper), places.get(lower)];
        return markup `<line x1="${a?.x}" y1="${a && a.y + heightOf(upper) / 2}" x2="${b?.x}" y2="${b && b.y - heightOf(lower) / 2}"/>`;
    })}
    ${[...places].map(([point, { x, y }]) => {
        const { held } = point;
        const names = held.length > 0 ? held : ["nothing"];
        const height = heightOf(point);
        return markup `<g class="${held.length === 1 ? "single" : "set"}" transform="translate(${x} ${y - height / 2})"><rect x="${-BOX / 2}" width="${BOX}" height="${height}" rx="7"/>${names.map((name, line) => markup `<text y="${16 + line * LINE}">${name}</text>`)}</g>`;
    })}</svg>`;
}
