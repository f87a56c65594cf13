import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { run } from "../folder.js";

const NEXT = "node_modules/next/dist/bin/next";

/** Serves a production build, and asks it for one path. Each has its own server, to claim the root. */
export async function visit(cwd: string, env: NodeJS.ProcessEnv, path: string): Promise<void> {
  if (!existsSync(join(cwd, ".next/BUILD_ID"))) run(cwd, process.execPath, NEXT, "build");
  const args = [NEXT, "start", "--hostname", "127.0.0.1", "--port", "0"];
  const server = spawn(process.execPath, args, { cwd, env, timeout: 180_000 });
  const closed = once(server, "close");
  let output = "";
  try {
    const origin = await new Promise<string>((resolve, reject) => {
      const read = (chunk: Buffer): void => {
        output += String(chunk);
        const found = /(http:\/\/127\.0\.0\.1:\d+)[^]*Ready/.exec(output)?.[1];
        if (found) resolve(found);
      };
      for (const stream of [server.stdout, server.stderr]) stream.on("data", read);
      closed.then(() => reject(new Error(`Next.js ended:\n${output}`)), reject);
    });
    const page = await (await fetch(origin + path)).text();
    assert(page.includes("done"), `Next.js did not serve ${path}:\n${output}`);
  } finally {
    server.kill("SIGKILL");
    await closed;
  }
}
