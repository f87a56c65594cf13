// The owner's end of the socket to a launcher.
import { constants } from "node:os";
import {
  EAGAIN,
  EMFILE,
  MSG_CMSG_CLOEXEC,
  MSG_DONTWAIT,
  MSG_NOSIGNAL,
} from "../kernel/constants.js";
import { addressOf, attempt, Errno, words } from "../kernel/syscall-unchecked.js";
import { startFailure } from "../kernel/support.js";
import type { Failure } from "./launcher.js";

/** Where a control message has its descriptor, and its size with one. */
const RIGHTS = { descriptor: 16, bytes: 24 };
const data = Buffer.alloc(256);
const rights = Buffer.alloc(RIGHTS.bytes);
const vector = Buffer.alloc(16);

export type Message = { listener: number } | Failure | "closed" | undefined;

/** The launcher's next message, if one has arrived. */
export function receive(controlSocket: number): Message {
  words(addressOf(data), data.length).copy(vector);
  const header = words(0, 0, addressOf(vector), 1, addressOf(rights.fill(0)), rights.length, 0);
  const length = attempt("recvmsg", controlSocket, header, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  if (length === -EAGAIN) return undefined;
  if (length <= 0) return "closed";
  if (rights.readUInt32LE(0) > 0) return { listener: rights.readInt32LE(RIGHTS.descriptor) };
  // A lone byte is a listener for which the owner had no descriptor left.
  if (length === 1) return { step: "recvmsg", errno: EMFILE };
  return JSON.parse(data.toString("utf8", 0, length)) as Failure;
}

export function sendProceed(controlSocket: number): void {
  attempt("sendto", controlSocket, data, 1, MSG_NOSIGNAL, 0, 0);
}

/** libuv has no name for some, such as ENOEXEC. */
function codeOf(errno: number): string {
  return Object.entries(constants.errno).find(([, n]) => n === errno)?.[0] ?? `error ${errno}`;
}

export function reasonOf({ step, errno }: Failure): string {
  if (step === "landlock_restrict_self" && codeOf(errno) === "E2BIG")
    return "this process is already in as many Landlock domains as Linux allows (E2BIG)";
  return step === "seccomp" && codeOf(errno) === "EBUSY"
    ? "a parent process holds a seccomp listener, as in WSL2, and Linux allows only one (EBUSY)"
    : `the system call ${step} failed with ${codeOf(errno)}`;
}

/** The error that Node would give for a program that does not start, or why confining failed. */
export function errorOf({ step, errno }: Failure, file: string, args: readonly string[]): Error {
  const code = codeOf(errno);
  if (step !== "execve") return startFailure(reasonOf({ step, errno }), new Errno(errno));
  const fields = { errno: -errno, code, syscall: `spawn ${file}`, path: file, spawnargs: args };
  return Object.assign(new Error(`spawn ${file} ${code}`), fields);
}
