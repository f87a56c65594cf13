// Programs that a command needs and that no refusal names.
import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { allows, type Cap } from "@capward/core";
import { findProgram, native } from "@capward/std/internal";
import { isAmong, systemPathsWith } from "../policy/system-paths.js";
import { cautionAboutPath } from "./caution.js";
import { shellPath, statsOf } from "./paths.js";
import { quoted } from "./text.js";
import { widened } from "./widen.js";

/** Linux follows this many scripts that name one another. */
const MAX_SCRIPTS = 5;
const HEAD_BYTES = 4096;

const isSystems = (real: string): boolean => isAmong(systemPathsWith([]).readable, real);

/** The start of a regular file. The command may have put a FIFO in its place. */
export function headOf(file: string): string {
  if (!statsOf(file)?.isFile()) return "";
  let descriptor: number | undefined;
  try {
    descriptor = openSync(native(file), constants.O_NONBLOCK | constants.O_NOFOLLOW);
    const head = Buffer.alloc(fstatSync(descriptor).isFile() ? HEAD_BYTES : 0);
    return head.toString("utf8", 0, readSync(descriptor, head));
  } catch {
    return "";
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The real paths of what the kernel opens to run a script, apart from the system's programs. */
export function interpretersOf(script: string): string[] {
  const found: string[] = [];
  for (let file = script; found.length < MAX_SCRIPTS;) {
    if (!((statsOf(file)?.mode ?? 0) & 0o111)) break;
    const name = /^#![ \t]*([^\s\0]+)/.exec(headOf(file))?.[1];
    const real = name && findProgram(name, ".", ".")?.real;
    if (!real || isSystems(real)) break;
    found.push((file = real));
  }
  return found;
}

function onPath(name: string): { entry: string; real: string }[] {
  const searched = name.includes("/") ? [""] : (process.env["PATH"] ?? "/usr/bin:/bin").split(":");
  return searched.flatMap((directory) => findProgram(name, ".", directory) ?? []);
}

const mayRun = (cap: Cap, real: string): boolean => isSystems(real) || allows(cap, "fs.read", real);

/** The file that starts for this name, or else the one that is refused. */
export function programFor(name: string, cap: Cap): string | undefined {
  const all = onPath(name);
  return (all.find(({ real }) => mayRun(cap, real)) ?? all[0])?.real;
}

/** A warning if the name starts another program than it would in the user's shell. */
export function passedOver(name: string, cap: Cap): string[] {
  const all = onPath(name);
  const [first, used] = [all[0], all.find(({ real }) => mayRun(cap, real))];
  if (!first || !used || first === used) return [];
  const place = widened("read", first.real);
  const advice = cautionAboutPath("read", place)
    ? ""
    : ` To run it, add --read ${shellPath(place)}`;
  return [
    `${shellPath(first.entry)} is first on PATH but may not be read, so ${quoted(used.entry)} runs.${advice}`,
  ];
}
