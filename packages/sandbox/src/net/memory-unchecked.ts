import { AT_FDCWD, EFAULT, O_CLOEXEC, O_RDWR } from "../kernel/constants.js";
import { attempt, call, fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";

interface Memory {
  readonly read: (address: bigint, length: number) => Buffer;
  readonly write: (address: bigint, bytes: Buffer) => void;
}

/** A descriptor stays with the caller's memory, where its number could pass to another process. */
export function withMemory<T>(caller: Caller, work: (memory: Memory) => T): T {
  const path = `/proc/${caller.tid}/mem`;
  return withDescriptor(call("openat", AT_FDCWD, path, O_RDWR | O_CLOEXEC), (fd) => {
    caller.confirm();
    const move = (way: "read" | "write", address: bigint, bytes: Buffer): Buffer => {
      call("lseek", fd, address, 0);
      return attempt(way, fd, bytes, bytes.length) === bytes.length ? bytes : fail(EFAULT);
    };
    return work({
      read: (address, length) => move("read", address, Buffer.alloc(length)),
      write: (address, bytes) => void move("write", address, bytes),
    });
  });
}
