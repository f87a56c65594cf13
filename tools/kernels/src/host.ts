import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { Target } from "./target.js";

export const ROOT = join(import.meta.dirname, "../../..");
const CACHE = join(process.env["XDG_CACHE_HOME"] || join(homedir(), ".cache"), "capward-kernels");

// An ordinary user's PATH lacks the tools for ext4.
const env = { ...process.env, PATH: `${process.env["PATH"]}:/usr/sbin:/sbin` };

export function run(program: string, args: string[], cwd?: string): string {
  const options = { cwd, env, maxBuffer: Infinity };
  return execFileSync(program, args, { ...options, stdio: "pipe", encoding: "utf8" });
}

export function checkPrerequisites({ arch, debian, ...target }: Target): void {
  const lacks = (program: string) => spawnSync(program, ["--version"], { env }).error !== undefined;
  if (lacks("apt-get")) throw new Error("This needs Debian, whose apt-get supplies the kernels.");
  const crossCompiler = `gcc-${target.compiler.replace("_", "-").replace(/-gcc$/, "")}`;
  const packages = {
    [target.emulator]: target.emulatorPackage,
    [target.compiler]:
      arch === process.arch ? "gcc libc6-dev" : `${crossCompiler} libc6-dev-${debian}-cross`,
    mke2fs: "e2fsprogs",
  };
  const missing = Object.keys(packages).filter(lacks);
  if (missing.length === 0) return;
  const names = missing.map((program) => packages[program]).join(" ");
  throw new Error(`Not found: ${missing.join(", ")}. Run: apt-get install ${names}`);
}

/** A new directory on the cache's file system. */
export function scratch(): string {
  mkdirSync(CACHE, { recursive: true });
  return mkdtempSync(join(CACHE, "scratch-"));
}

/** A directory that is filled once. It gets its name only when whole, so runs may overlap. */
export function cached(name: string, fill: (directory: string) => void): string {
  const place = join(CACHE, name.replaceAll("/", "+"));
  if (existsSync(place)) return place;
  console.error(`Fetching ${name}…`);
  const draft = scratch();
  try {
    fill(draft);
    if (!existsSync(place)) renameSync(draft, place);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return place;
}
