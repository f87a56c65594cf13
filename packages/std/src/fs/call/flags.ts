import { CapError } from "@capward/core";
import { constants } from "./ambient.js";

export type Needs = readonly ["fs.read" | "fs.write"] | readonly ["fs.read", "fs.write"];

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY } = constants;
/** Linux's O_TMPFILE, and Windows' flag that removes a file when it is closed. */
const O_TEMPORARY = process.platform === "win32" ? 0x40 : 0o20000000;
const SPELLING = /^(r|rs|sr|w|wx|xw|a|ax|xa|as|sa)\+?$/;

/** An open flag as the number that Node passes to the system. */
export function flagBits(flag: unknown): number {
  if (typeof flag === "number" && (flag | 0) === flag) return flag;
  if (typeof flag !== "string" || !SPELLING.test(flag)) {
    const error = CapError.argument("flags", 'an open flag such as "r" or "w"', flag);
    throw Object.assign(new TypeError(error.message), { code: "ERR_INVALID_ARG_VALUE" });
  }
  const creates = !flag.includes("r");
  return (
    (flag.includes("+") ? O_RDWR : creates ? O_WRONLY : O_RDONLY) |
    (creates ? O_CREAT : 0) |
    (flag.includes("w") ? O_TRUNC : 0) |
    (flag.includes("a") ? O_APPEND : 0) |
    (flag.includes("x") ? O_EXCL : 0) |
    (flag.includes("s") ? O_SYNC : 0)
  );
}

export function canWrite(bits: number): boolean {
  return (bits & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_APPEND | O_TEMPORARY)) !== 0;
}

export const READ: Needs = ["fs.read"];
export const WRITE: Needs = ["fs.write"];
export const READ_WRITE: Needs = ["fs.read", "fs.write"];

/** What opening with these flags needs. */
export function needsOf(bits: number): Needs {
  if (!canWrite(bits)) return READ;
  return (bits & (O_WRONLY | O_RDWR)) === O_WRONLY ? WRITE : READ_WRITE;
}
