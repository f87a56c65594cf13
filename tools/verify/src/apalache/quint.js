import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { QUINT_CLI, quintHome } from "./installation.js";
import { argumentsOf } from "./jobs.js";
import { readVerdict } from "./verdict.js";
const TIMEOUT_MS = 10 * 60_000;
/** Runs the real `quint verify` in `folder`, where Apalache leaves its logs. */
export async function quintVerify(job, folder) {
    const out = join(folder, "quint-output.json");
    // The previous job's report must not pass for this one's.
    rmSync(out, { force: true });
    const args = argumentsOf(job, { out, port: await freePort() });
    const { status, stderr, error } = spawnSync(process.execPath, [QUINT_CLI, ...args], {
        cwd: folder,
        env: { ...process.env, QUINT_HOME: quintHome() },
        encoding: "utf8",
        stdio: ["ignore", "ignore", "pipe"],
        timeout: TIMEOUT_MS,
    });
    if (error)
        return { kind: "error", cause: error.message };
    const report = existsSync(out) ? readFileSync(out, "utf8") : undefined;
    return readVerdict({ exitCode: status, report, stderr });
}
// Quint would use any server on its default port, even the last job's as it shuts down.
async function freePort() {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const { port } = server.address();
    await once(server.close(), "close");
    return port;
}
