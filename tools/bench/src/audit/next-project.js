import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
/** Copies a fixture out of the repository, whose own packages its imports must not find. */
function copyOut(name) {
    const directory = join(homedir(), ".cache", `capward-${name}`);
    rmSync(directory, { recursive: true, force: true });
    cpSync(fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url)), directory, {
        recursive: true,
    });
    return directory;
}
/** Installs the locked Next.js project with a pinned pnpm, with scripts off, and gives the directory. */
export function installNextProject() {
    const npm = process.env["npm_execpath"];
    if (npm === undefined)
        throw new Error("Run this through `npm run bench`, which can install the project.");
    const install = (cwd, ...args) => execFileSync(process.execPath, [...args, "--ignore-scripts", "--prefer-offline"], {
        cwd,
        stdio: ["ignore", "ignore", "inherit"],
    });
    const [tools, project] = [copyOut("pnpm"), copyOut("next")];
    install(tools, npm, "ci", "--no-audit", "--prefix", tools);
    install(project, join(tools, "node_modules/pnpm/bin/pnpm.cjs"), "install", "--frozen-lockfile");
    return project;
}
