import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The version that the pinned Quint asks for. A test compares the two. */
export const APALACHE_VERSION = "0.62.4";

export function quintHome(): string {
  return resolve(process.env["QUINT_HOME"] ?? join(homedir(), ".quint"));
}

/** Quint downloads Apalache unless this very file exists. */
export function apalacheLauncher(): string {
  const name = process.platform === "win32" ? "apalache-mc.bat" : "apalache-mc";
  return join(quintHome(), `apalache-dist-${APALACHE_VERSION}`, "apalache", "bin", name);
}

/** Why `quint verify` cannot run here, if it cannot. */
export function obstacle(mayDownload: boolean): string | undefined {
  const launcher = apalacheLauncher();
  if (!mayDownload && !existsSync(launcher))
    return `Apalache ${APALACHE_VERSION} is not installed at ${launcher}`;
  const { status } = spawnSync("java", ["-version"], { stdio: "ignore" });
  return status === 0 ? undefined : "Apalache needs Java, and `java -version` fails";
}
