// The owner's view of the machine's processes. What it needs is opened before a sandbox starts, and
// shared by those of one thread, so that ending one takes no new descriptor.
import { closeSync, openSync, readSync } from "node:fs";
import { EPERM, ESRCH, RLIMIT_LOCKS, SIGKILL } from "../kernel/constants.js";
import { readProc } from "../kernel/files-unchecked.js";
import { attempt, call, close } from "../kernel/syscall-unchecked.js";
import type { Members } from "../serve/context.js";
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
  kill(pid: number, tag: number, signal: number = SIGKILL): void {
    const held = attempt("pidfd_open", pid, 0);
    try {
      if (held === -ESRCH || tagOf(pid) !== tag) return;
      const result = held < 0 ? held : attempt("pidfd_send_signal", held, signal, 0, 0);
      if (result < 0 && result !== -ESRCH) attempt("kill", pid, signal);
    } finally {
      if (held >= 0) close(held);
    }
  }

  membersOf(tag: number): Members {
    return {
      list: () => this.list(),
      groupOf(pid) {
        const group = attempt("getpgid", pid);
        return group < 0 ? undefined : group;
      },
      signal: (pid, signal) => this.kill(pid, tag, signal),
    };
  }

  /** Whether some processes have the tag, and all of those have exited and only wait for a parent. */
  areAllZombies(tag: number): boolean {
    try {
      const tagged = this.list().filter((pid) => tagOf(pid) === tag);
      // A process also shows as a zombie when only its first thread has exited.
      const isZombie = (pid: number): boolean =>
        /^State:\s*Z.*^Threads:\s*1$/ms.test(readProc(`/proc/${pid}/status`));
      return tagged.length > 0 && tagged.every(isZombie);
    } catch {
      return false;
    }
  }

  close(): void {
    closeSync(this.directory);
    closeSync(this.#load);
  }
}
