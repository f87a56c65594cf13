// One system call of a confined thread, which waits for its answer.
import { fromBytes } from "@capward/std/internal";
import {
  EBADF,
  EFAULT,
  EINTR,
  ENAMETOOLONG,
  ESRCH,
  O_CLOEXEC,
  SECCOMP_ADDFD_FLAG_SETFD,
  SECCOMP_IOCTL_NOTIF_ADDFD,
  SECCOMP_IOCTL_NOTIF_ID_VALID,
  SECCOMP_IOCTL_NOTIF_RECV,
  SECCOMP_IOCTL_NOTIF_SEND,
  SECCOMP_USER_NOTIF_FLAG_CONTINUE,
} from "../kernel/constants.js";
import { readLink, readProc } from "../kernel/files-unchecked.js";
import { addressOf, attempt, call, fail } from "../kernel/syscall-unchecked.js";
import type { Listener } from "./listener.js";

/** The layout of `struct seccomp_notif`. */
const NOTICE = { tid: 8, number: 16, arguments: 32, bytes: 80 };
const PAGE = 4096;
const PATH_MAX = 4096;
const memory = Buffer.alloc(PATH_MAX);
const [local, remote, message] = [Buffer.alloc(16), Buffer.alloc(16), Buffer.alloc(24)];

/** The kernel makes the call after all. Safe only if it judges the call again. */
export const CONTINUE: unique symbol = Symbol("continue");
export type Answer = number | typeof CONTINUE;

/** A signal to the owner can cut any of these short, and a lost answer would hang the child. */
function request({ fd }: Listener, what: number, argument: Buffer): number {
  for (;;) {
    const result = attempt("ioctl", fd, what, argument);
    if (result !== -EINTR) return result;
  }
}

export class Caller {
  readonly #listener: Listener;
  readonly #notice: Buffer;
  readonly tid: number;
  readonly number: number;

  private constructor(listener: Listener, notice: Buffer) {
    this.#listener = listener;
    this.#notice = notice;
    this.tid = notice.readUInt32LE(NOTICE.tid);
    this.number = notice.readInt32LE(NOTICE.number);
  }

  /** The next call, unless its thread has given up meanwhile. */
  static receive(listener: Listener): Caller | undefined {
    const notice = Buffer.allocUnsafe(NOTICE.bytes).fill(0);
    return attempt("ioctl", listener.fd, SECCOMP_IOCTL_NOTIF_RECV, notice) < 0
      ? undefined
      : new Caller(listener, notice);
  }

  int(place: number): number {
    return this.#notice.readInt32LE(NOTICE.arguments + 8 * place);
  }

  word(place: number): bigint {
    return this.#notice.readBigInt64LE(NOTICE.arguments + 8 * place);
  }

  #copy(address: bigint, offset: number, length: number): void {
    local.writeBigUInt64LE(addressOf(memory) + BigInt(offset), 0);
    remote.writeBigUInt64LE(BigInt.asUintN(64, address + BigInt(offset)), 0);
    local.writeUInt32LE(length, 8);
    remote.writeUInt32LE(length, 8);
    if (call("process_vm_readv", this.tid, local, 1, remote, 1, 0) < length) fail(EFAULT);
  }

  /** A copy of what an argument points at. Judge and use the copy: the original can change. */
  bytes(place: number, length: number): Buffer {
    this.#copy(this.word(place), 0, length);
    return Buffer.from(memory.subarray(0, length));
  }

  text(place: number): string {
    const address = this.word(place);
    // A page at a time, since the one after the text may not exist.
    let length = PAGE - Number(address & BigInt(PAGE - 1));
    for (let done = 0; done < PATH_MAX; done += length, length = PATH_MAX - done) {
      this.#copy(address, done, length);
      const end = memory.indexOf(0, done);
      if (end >= 0 && end < done + length) return fromBytes(memory.subarray(0, end));
    }
    return fail(ENAMETOOLONG);
  }

  /** One field of the thread's status, such as `Umask`. */
  status(field: string): string {
    const status = readProc(`/proc/${this.tid}/status`);
    return new RegExp(`^${field}:\\s*(\\S+)`, "m").exec(status)?.[1] ?? fail(ESRCH);
  }

  /** The kernel's name for what one of its descriptors is open on. */
  nameOf(fd: number): string {
    const name = readLink(`/proc/${this.tid}/fd/${fd}`);
    return typeof name === "string" ? name : fail(EBADF);
  }

  flagsOf(fd: number): number {
    const flags = /^flags:\s*(\d+)/m.exec(readProc(`/proc/${this.tid}/fdinfo/${fd}`))?.[1];
    return parseInt(flags ?? fail(EBADF), 8);
  }

  get isWaiting(): boolean {
    return request(this.#listener, SECCOMP_IOCTL_NOTIF_ID_VALID, this.#notice) === 0;
  }

  /** Call it between reading and acting: the number of a thread that has died may be another's. */
  confirm(): void {
    if (!this.isWaiting) fail(ESRCH);
  }

  #message(a: number, b: number, c: number, d: number): Buffer {
    this.#notice.copy(message, 0, 0, 8);
    [a, b, c, d].forEach((value, i) => message.writeInt32LE(value, 8 + 4 * i));
    return message;
  }

  #add(how: number, ours: number, theirs: number, flags: number): number {
    const wanted = this.#message(how, ours, theirs, flags & O_CLOEXEC);
    const fd = request(this.#listener, SECCOMP_IOCTL_NOTIF_ADDFD, wanted);
    return fd < 0 ? fail(-fd) : fd;
  }

  /**
   * Gives the caller a copy of our descriptor, and returns its number. Of `flags`, close-on-exec
   * counts. The kernel could answer in the same step, but a signal to the owner during that step
   * makes the call return 0, with no descriptor added.
   */
  give(fd: number, flags: number): number {
    return this.#add(0, fd, 0, flags);
  }

  /** Puts a copy of our descriptor in the place of one of the caller's. */
  replace(theirs: number, ours: number, flags: number): void {
    this.#add(SECCOMP_ADDFD_FLAG_SETFD, ours, theirs, flags);
  }

  /** A negative number is an error. */
  answer(answer: Answer): void {
    const reply =
      answer === CONTINUE
        ? this.#message(0, 0, 0, SECCOMP_USER_NOTIF_FLAG_CONTINUE)
        : this.#message(Math.max(answer, 0), 0, Math.min(answer, 0), 0);
    request(this.#listener, SECCOMP_IOCTL_NOTIF_SEND, reply);
  }
}
