// Plain JavaScript with no dependency: it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/**
 * Runs Node, and exits as it did if it fails. A quiet run prints only when it fails, and to
 * stderr, so that a command's own output can be piped.
 *
 * @param {string[]} args
 * @param {{ cwd?: string, quiet?: boolean }} [options]
 */
export function node(args, { cwd = ROOT, quiet = false } = {}) {
  const { status, error, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    stdio: quiet ? "pipe" : "inherit",
    maxBuffer: Infinity,
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" },
  });
  if (error) throw error;
  if (status === 0) return;
  if (quiet) process.stderr.write(Buffer.concat([stdout, stderr]));
  process.exit(status ?? 1);
}

/** Installs the locked dependencies, unless they are there already. */
export function install() {
  const lock = createHash("sha256")
    .update(readFileSync(join(ROOT, "package-lock.json")))
    .digest("hex");
  const stamp = join(ROOT, "node_modules", ".capward-lock");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  const npm = process.env["npm_execpath"];
  if (npm === undefined) throw new Error("Run this through npm, as in `npm start`.");
  console.error("Installing dependencies…");
  // `npm install` mends a tree in place; `npm ci` would remove it first.
  const command = existsSync(join(ROOT, "node_modules")) ? ["install", "--no-save"] : ["ci"];
  node([npm, ...command, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], {
    quiet: true,
  });
  writeFileSync(stamp, lock);
}

/**
 * @param {string[]} args
 * @param {{ quiet?: boolean }} [options]
 */
export function turbo(args, options) {
  node([join(ROOT, "node_modules/turbo/bin/turbo"), "run", ...args], options);
}
