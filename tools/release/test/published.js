import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
const top = fileURLToPath(new URL("../../../packages/", import.meta.url));
export const PUBLISHED = readdirSync(top, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({
    name,
    directory: top + name,
    manifest: JSON.parse(readFileSync(`${top}${name}/package.json`, "utf8")),
}));
