// One system call of a confined thread, which waits for its answer.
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
import { nameIn, readLink, readProc } from "../kernel/files-unchecked.js";
import { attempt, fail, Scratch } from "../kernel/syscall-unchecked.js";
import type { Listener } from "./listener.js";

/** The layout of `struct seccomp_notif`, in 32-bit fields. It starts with the call's id. */
const NOTICE = { tid: 2, number: 4, arguments: 8, length: 20 };
/** To copy an array is cheaper than to make a typed one. */
const BLANK = Array.from({ length: NOTICE.length }, () => 0);
const PAGE = 4096;
const PATH_MAX = 4096;
/** Most paths are no longer, and a longer copy costs more. */
const FIRST_COPY = 256;
const copied = new Scratch(PATH_MAX);
const memory = copied.bytes;
const [ourSpan, theirSpan] = [new Scratch(16), new Scratch(16)];
const local = new BigUint64Array(ourSpan.bytes.buffer);
const remote = new BigUint64Array(theirSpan.bytes.buffer);
/** What is passed to the listener, and what comes back. */
const exchanged = new Scratch(4 * NOTICE.length);
const message = new Int32Array(exchanged.bytes.buffer);

/** The kernel makes the call after all. Safe only if it judges the call again. */
export const CONTINUE: unique symbol = Symbol("continue");
export type Answer = number | typeof CONTINUE;

/** A signal to the owner can cut any of these short, and a lost answer would hang the child. */
function request({ fd }: Listener, what: number): number {
  for (;;) {
    const result = attempt("ioctl", fd, what, exchanged.address);
    if (result !== -EINTR) return result;
  }
}

export class Caller {
  readonly #listener: Listener;
  readonly #notice: readonly number[];
  readonly tid: number;
  readonly number: number;

  private constructor(listener: Listener, notice: readonly number[]) {
    this.#listener = listener;
    this.#notice = notice;
    this.tid = notice[NOTICE.tid] as number;
    this.number = notice[NOTICE.number] as number;
  }

  /** The next call, unless its thread has given up meanwhile. */
  static receive(listener: Listener): Caller | undefined {
    message.fill(0);
    if (attempt("ioctl", listener.fd, SECCOMP_IOCTL_NOTIF_RECV, exchanged.address) < 0)
      return undefined;
    const notice = BLANK.slice();
    for (let i = 0; i < NOTICE.length; i++) notice[i] = message[i] as number;
    return new Caller(listener, notice);
  }

  int(place: number): number {
    return this.#notice[NOTICE.arguments + 2 * place] as number;
  }

  word(place: number): bigint {
    const high = this.#notice[NOTICE.arguments + 2 * place + 1] as number;
    return (BigInt(high) << 32n) + BigInt(this.int(place) >>> 0);
  }

  #copy(address: bigint, offset: number, length: number): void {
    local[0] = copied.address + BigInt(offset);
    remote[0] = address + BigInt(offset);
    local[1] = remote[1] = BigInt(length);
    const done = attempt("process_vm_readv", this.tid, ourSpan.address, 1, theirSpan.address, 1);
    if (done < length) fail(done < 0 ? -done : EFAULT);
  }

  /** A copy of what an argument points at. Judge and use the copy: the original can change. */
  bytes(place: number, length: number): Buffer {
    this.#copy(this.word(place), 0, length);
    return Buffer.from(memory.subarray(0, length));
  }

  text(place: number): string {
    const address = this.word(place);
    for (let done = 0; done < PATH_MAX;) {
      // Never past a page's end, since the one after the text may not exist.
      const inPage = PAGE - ((this.int(place) + done) & (PAGE - 1));
      const end = done + Math.min(inPage, done === 0 ? FIRST_COPY : PATH_MAX - done);
      this.#copy(address, done, end - done);
      for (; done < end; done++) if (memory[done] === 0) return nameIn(memory, done);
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
    return this.#request(SECCOMP_IOCTL_NOTIF_ID_VALID, 0, 0, 0, 0) === 0;
  }

  /** Call it between reading and acting: the number of a thread that has died may be another's. */
  confirm(): void {
    if (!this.isWaiting) fail(ESRCH);
  }

  /** Each request about a call is its id and four fields. */
  #request(what: number, a: number, b: number, c: number, d: number): number {
    message[0] = this.#notice[0] as number;
    message[1] = this.#notice[1] as number;
    message[2] = a;
    message[3] = b;
    message[4] = c;
    message[5] = d;
    return request(this.#listener, what);
  }

  #add(how: number, ours: number, theirs: number, flags: number): number {
    const fd = this.#request(SECCOMP_IOCTL_NOTIF_ADDFD, how, ours, theirs, flags & O_CLOEXEC);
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
    if (answer === CONTINUE)
      this.#request(SECCOMP_IOCTL_NOTIF_SEND, 0, 0, 0, SECCOMP_USER_NOTIF_FLAG_CONTINUE);
    else this.#request(SECCOMP_IOCTL_NOTIF_SEND, Math.max(answer, 0), 0, Math.min(answer, 0), 0);
  }
}
