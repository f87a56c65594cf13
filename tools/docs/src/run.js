import { execFile } from "node:child_process";
import { cp, mkdtemp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { moduleOf } from "./compile.js";
const FIXTURES = new URL("../fixtures", import.meta.url);
const GUARD = new URL("../dist/own-servers-only.js", import.meta.url);
/** Runs an example compiled into `folder`, in a fresh copy of the fixtures, and returns its output. */
export async function run(example, folder) {
    const cwd = await mkdtemp(join(folder, "run-"));
    await cp(FIXTURES, cwd, { recursive: true });
    await writeFile(join(cwd, "package.json"), JSON.stringify({ dependencies: { capward: "*" } }));
    const args = ["--import", GUARD.href, join(folder, `${moduleOf(example)}.js`)];
    const env = { PATH: process.env["PATH"], HOME: cwd };
    const { stdout } = await promisify(execFile)(process.execPath, args, {
        cwd,
        env,
        timeout: 50_000,
    });
    return stdout;
}
