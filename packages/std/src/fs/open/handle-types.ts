import type { EventEmitter } from "node:events";
import type * as Node from "node:fs";
import type { FileHandle } from "node:fs/promises";

type Common = "stat" | "sync" | "datasync" | "close" | typeof Symbol.asyncDispose;
type Reading =
  "read" | "readv" | "readFile" | "readLines" | "createReadStream" | "readableWebStream";
type Writing =
  | "write"
  | "writev"
  | "writeFile"
  | "appendFile"
  | "truncate"
  | "chmod"
  | "chown"
  | "utimes"
  | "createWriteStream";

interface Numbered {
  /** The raw descriptor. Under a scope there is none. */
  readonly fd: number | undefined;
}

/** It emits `close` when its holder closes it, and when the capability ends. */
type Closing = EventEmitter<{ close: [] }>;

/** A file that was opened for reading: Node's `FileHandle` without the methods that write. */
export interface ReadHandle extends Numbered, Closing, Pick<FileHandle, Common | Reading> {}
/** A file that was opened for writing alone. */
export interface WriteHandle extends Numbered, Closing, Pick<FileHandle, Common | Writing> {}

type Position = number | null;

/** The versions of `@types/node` have no name for this in common. */
interface ReadOptions {
  offset?: number | undefined;
  length?: number | undefined;
  position?: Node.ReadPosition | null | undefined;
}

interface SyncHandle extends Numbered, Disposable {
  statSync(): Node.Stats;
  statSync(options: { bigint: true }): Node.BigIntStats;
  syncSync(): void;
  datasyncSync(): void;
  closeSync(): void;
}

/** What `openSync` gives in place of a number, for a flag that reads. */
export interface SyncReadHandle extends SyncHandle {
  readSync(buffer: NodeJS.ArrayBufferView, options?: ReadOptions): number;
  readSync(
    buffer: NodeJS.ArrayBufferView,
    offset: number,
    length: number,
    position: Position,
  ): number;
  readvSync(buffers: readonly NodeJS.ArrayBufferView[], position?: number): number;
  readFileSync(): Buffer;
  readFileSync(encoding: BufferEncoding | { encoding: BufferEncoding }): string;
}

/** What `openSync` gives in place of a number, for a flag that writes. */
export interface SyncWriteHandle extends SyncHandle {
  writeSync(
    buffer: NodeJS.ArrayBufferView,
    offset?: Position,
    length?: Position,
    position?: Position,
  ): number;
  writeSync(text: string, position?: Position, encoding?: BufferEncoding): number;
  writevSync(buffers: readonly NodeJS.ArrayBufferView[], position?: number): number;
  writeFileSync(data: string | NodeJS.ArrayBufferView, options?: Node.WriteFileOptions): void;
  truncateSync(length?: number): void;
  chmodSync(mode: Node.Mode): void;
  chownSync(uid: number, gid: number): void;
  utimesSync(atime: Node.TimeLike, mtime: Node.TimeLike): void;
}

export type ReadFlag = "r" | "rs" | "sr";
export type WriteFlag = "w" | "wx" | "xw" | "a" | "ax" | "xa" | "as" | "sa";
