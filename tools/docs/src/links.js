import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { parsePage } from "./page.js";
/** The relative links in a Markdown file that lead to no file or no heading. */
export function brokenLinks(file) {
    return parsePage(readFileSync(file, "utf8")).links.filter((link) => {
        if (/^[a-z]+:/.test(link))
            return false;
        const [path, anchor] = link.split("#");
        const target = path ? resolve(dirname(file), decodeURIComponent(path)) : file;
        if (!existsSync(target))
            return true;
        if (anchor === undefined)
            return false;
        return !parsePage(readFileSync(target, "utf8")).anchors.includes(anchor);
    });
}
