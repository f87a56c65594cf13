import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const example = (path) => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));

export const PATIENCE = { timeout: 30_000 };

/** A temporary folder with these files. */
export function folderOf(files: Record<string, string> = {}) {
  const top = mkdtempSync(`${tmpdir()}/capward-`);
  onTestFinished(() => rmSync(top, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(top, name)), { recursive: true });
    writeFileSync(join(top, name), text);
  }
  return top;
}

/** A loopback server that counts its connections. */
export async function site(listener) {
  const server: any = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const seen = { server, connections: 0, host: `127.0.0.1:${server.address().port}` };
  server.on("connection", () => seen.connections++);
  onTestFinished(() => server.close().closeAllConnections());
  return seen;
}

export function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
