import { readdirSync } from "node:fs";
import { EMFILE, RLIMIT_NOFILE } from "../kernel/constants.js";
import { readLink } from "../kernel/files-unchecked.js";
import { attempt, fail } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";

/** The kernel finds a free descriptor before it creates or empties a file, and so must the owner. */
export function requireRoom({ tid }: Caller): void {
  const limits = Buffer.allocUnsafe(16);
  if (attempt("prlimit64", tid, RLIMIT_NOFILE, 0, limits) < 0) return;
  const limit = Number(limits.readBigUInt64LE(0));
  // The last number is nearly always free, which saves listing them all.
  if (limit > 0 && typeof readLink(`/proc/${tid}/fd/${limit - 1}`) === "number") return;
  const taken = readdirSync(`/proc/${tid}/fd`).filter((fd) => Number(fd) < limit);
  if (taken.length >= limit) fail(EMFILE);
}
