// The owner's view of the machine's processes. What it needs is opened before a sandbox starts, and
// shared by those of one thread, so that ending one takes no new descriptor.
import { closeSync, openSync, readSync } from "node:fs";
import { EPERM, ESRCH, RLIMIT_LOCKS, SIGKILL } from "../kernel/constants.js";
import { attempt, call, close } from "../kernel/syscall-unchecked.js";
import { tagInProc, type Processes } from "./sweep.js";

/** Where `linux_dirent64` has its length and its name. */
const ENTRY = { length: 16, name: 19 };
const text = Buffer.alloc(32_768);
const limits = Buffer.alloc(16);

export function tagOf(pid: number): number | undefined {
  const result = attempt("prlimit64", pid, RLIMIT_LOCKS, 0, limits);
  if (result === 0) return Number(limits.readBigUInt64LE(8));
  // An owner that has changed its ids may signal processes whose limits it can read only in /proc.
  return result === -EPERM && attempt("kill", pid, 0) === 0 ? tagInProc(pid) : undefined;
}

export class ProcessTable implements Processes {
  readonly directory = openSync("/proc", "r");
  readonly #load: number;
  readonly tagOf = tagOf;

  constructor() {
    try {
      this.#load = openSync("/proc/loadavg", "r");
    } catch (error) {
      closeSync(this.directory);
      throw error;
    }
  }

  list(): number[] {
    const pids: number[] = [];
    call("lseek", this.directory, 0, 0);
    for (let size; (size = call("getdents64", this.directory, text, text.length)) > 0;) {
      for (let at = 0; at < size; at += text.readUInt16LE(at + ENTRY.length)) {
        const name = at + ENTRY.name;
        const pid = Number(text.toString("latin1", name, text.indexOf(0, name)));
        if (pid > 0) pids.push(pid);
      }
    }
    return pids;
  }

  newest(): number {
    const size = readSync(this.#load, text, 0, text.length, 0);
    return Number(text.toString("latin1", 0, size).split(" ")[4]);
  }

  /** A descriptor, if one is free, keeps the number from passing to another process meanwhile. */
  kill(pid: number, tag: number): void {
    const held = attempt("pidfd_open", pid, 0);
    try {
      if (held === -ESRCH || tagOf(pid) !== tag) return;
      const result = held < 0 ? held : attempt("pidfd_send_signal", held, SIGKILL, 0, 0);
      if (result < 0 && result !== -ESRCH) attempt("kill", pid, SIGKILL);
    } finally {
      if (held >= 0) close(held);
    }
  }

  close(): void {
    closeSync(this.directory);
    closeSync(this.#load);
  }
}
