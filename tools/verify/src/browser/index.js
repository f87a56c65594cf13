import { chromium } from "playwright-core";
import { findChromium, MISSING } from "./find.js";
export { hasChromium } from "./find.js";
// Left to itself, Chromium calls its maker's servers at every start.
const FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];
/**
 * Starts the installed Chromium, headless and with an empty profile. The caller closes it.
 *
 * @example
 * const browser = await launchChromium();
 */
export async function launchChromium() {
    const executablePath = findChromium(process.env);
    if (executablePath === undefined)
        throw new Error(`Cannot start a browser: ${MISSING}`);
    return chromium.launch({ executablePath, args: FLAGS });
}
