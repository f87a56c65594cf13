// Anthropic's sandbox-runtime, with no allowed domain and one writable directory.
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { SandboxManager } from "@anthropic-ai/sandbox-runtime";
const run = promisify(execFile);
const COMMAND = fileURLToPath(new URL("./cli.js", import.meta.resolve("@anthropic-ai/sandbox-runtime")));
/** The peer, or why it cannot run here. Its settings are written to `top`. */
export async function startPeer(top, work) {
    const settings = {
        network: { allowedDomains: [], deniedDomains: [] },
        filesystem: { denyRead: [], allowWrite: [work], denyWrite: [] },
    };
    const file = join(top, "srt-settings.json");
    writeFileSync(file, JSON.stringify(settings));
    const peer = {
        async byLibrary(line) {
            try {
                return await run("sh", ["-c", await SandboxManager.wrapWithSandbox(line)]);
            }
            finally {
                SandboxManager.cleanupAfterCommand();
            }
        },
        byCommand: (program, env) => run(process.execPath, [COMMAND, "--settings", file, program], { env }),
        stop: () => SandboxManager.reset(),
    };
    try {
        await SandboxManager.initialize(settings);
        await peer.byLibrary("true");
        return peer;
    }
    catch (error) {
        await peer.stop();
        const { stderr, message } = error;
        return `sandbox-runtime: ${(stderr || message).trim().split("\n", 1).join()}`;
    }
}
