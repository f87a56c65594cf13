import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const MACOS = [
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];
export const MISSING = "no Chromium was found; install it, or set CHROME_PATH";
function isProgram(path) {
    try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
    }
    catch {
        return false;
    }
}
/** A wrong `CHROME_PATH` is an error, since another browser is not what was asked for. */
export function findChromium(env, places = MACOS) {
    if (env.CHROME_PATH) {
        if (isProgram(env.CHROME_PATH))
            return resolve(env.CHROME_PATH);
        throw new Error(`CHROME_PATH is not a program: ${env.CHROME_PATH}`);
    }
    const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
    const onPath = NAMES.flatMap((name) => folders.map((folder) => resolve(folder, name)));
    return [...onPath, ...places].find(isProgram);
}
/**
 * Whether browser tests can run. If not it prints why, or throws where `CI` is set.
 *
 * @example
 * describe.runIf(hasChromium())("the page", () => {});
 */
export function hasChromium(env = process.env, places = MACOS) {
    if (findChromium(env, places) !== undefined)
        return true;
    if (env.CI)
        throw new Error(`Browser tests must run in CI, but ${MISSING}`);
    // Test runners may drop the console output of a file whose tests are all skipped.
    process.stderr.write(`Browser tests not run: ${MISSING}\n`);
    return false;
}
