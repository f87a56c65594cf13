import { spawn } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOWERING } from "../levels/levels.js";

const TYPED = ["--write", "."];

function saved(file: string, allow: object = { fs: ["."] }): string[] {
  if (!existsSync(file)) writeFileSync(file, JSON.stringify({ allow }));
  return ["--grant", file];
}

/** Flags that grant `work`, for each way in which `capward run` shares the judging with the kernel. */
export const COMMAND_MODES: Record<string, (work: string) => string[]> = {
  "typed flags": () => TYPED,
  "a saved grant": (work) => [...saved(`${work}.json`), "--no-hints"],
  "a grant in its own tree": (work) => [...saved(`${work}/grant.json`), "--no-hints"],
  "a grant in its own tree, and flags": (work) => [...saved(`${work}/grant.json`), ...TYPED],
  "--except": () => [...TYPED, "--except", "**/secret"],
  "--hide": () => [...TYPED, "--hide", "**/secret"],
  "--explain": () => [...TYPED, "--explain"],
};

export function runCommand(
  mode: string,
  readable: string[],
  command: string[],
  { cwd, env }: { cwd: string; env: Record<string, string> },
) {
  const flags = [
    ...COMMAND_MODES[mode]!(cwd),
    ...saved(`${cwd}-reading.json`, { "fs.read": readable }),
    ...Object.keys(env).flatMap((name) => ["--env", name]),
  ];
  const home = `${cwd}-home`;
  mkdirSync(home);
  const args = [join(import.meta.dirname, "command.mjs"), ...flags, "--", ...command];
  return spawn(process.execPath, args, { cwd, env: { ...env, ...LOWERING, HOME: home } });
}
