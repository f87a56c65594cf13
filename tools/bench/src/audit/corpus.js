import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const CLI = here("../../../../packages/capward/bin/capward.js");
/**
 * Installs the locked packages of corpus/, with scripts off, and gives the directory. It is outside
 * the repository, or imports that the corpus leaves open would lead into this project's packages.
 */
export function installCorpus() {
    const [source, directory] = [here("../../corpus"), join(homedir(), ".cache", "capward-corpus")];
    const lock = (top) => readFileSync(join(top, "package-lock.json"), "utf8");
    const isCurrent = existsSync(join(directory, "node_modules/.package-lock.json")) &&
        lock(directory) === lock(source);
    cpSync(source, directory, { recursive: true });
    const npm = process.env["npm_execpath"];
    if (isCurrent)
        return directory;
    if (npm === undefined)
        throw new Error("Run this through `npm run bench`, which can install the corpus.");
    execFileSync(process.execPath, [npm, "ci", "--ignore-scripts", "--no-audit", "--prefix", directory], { stdio: ["ignore", "ignore", "inherit"] });
    return directory;
}
