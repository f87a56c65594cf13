// Node's file functions with a capability first. docs/library/files.md says where they differ.
import type * as Node from "node:fs";
import type * as Promises from "node:fs/promises";
import type { Cap } from "@capward/core";
import type { Gated } from "../gated.js";
import { promiseForm, syncForm } from "./call/forms.js";
import type {
  ReadFlag,
  ReadHandle,
  SyncReadHandle,
  SyncWriteHandle,
  WriteFlag,
  WriteHandle,
} from "./open/handle-types.js";
import { createStream } from "./open/streams.js";
import { watch as startWatching, type Watcher } from "./open/watch.js";
import { readFileSync as readFileNow } from "./operations/read-file-sync.js";
import { operations as all } from "./operations/table.js";

type Read<F> = Gated<"fs.read", F>;
type Write<F> = Gated<"fs.write", F>;
type ReadWrite<F> = Gated<"fs.read" | "fs.write", F>;

/** @example await fs.readFile(cap, "./data/q3.csv", "utf8"); */
export const readFile = promiseForm(all.readFile) as Read<typeof Promises.readFile>;
export const readFileSync = readFileNow as Read<typeof Node.readFileSync>;
/** @example await fs.readdir(cap, "./data", { withFileTypes: true }); */
export const readdir = promiseForm(all.readdir) as Read<typeof Promises.readdir>;
export const readdirSync = syncForm(all.readdir) as Read<typeof Node.readdirSync>;
/** @example await fs.opendir(cap, "./data"); */
export const opendir = promiseForm(all.opendir) as Read<typeof Promises.opendir>;
export const opendirSync = syncForm(all.opendir) as Read<typeof Node.opendirSync>;
/** @example await fs.stat(cap, "./data/q3.csv"); */
export const stat = promiseForm(all.stat) as Read<typeof Promises.stat>;
export const statSync = syncForm(all.stat) as Read<typeof Node.statSync>;
/** @example await fs.lstat(cap, "./data/latest"); */
export const lstat = promiseForm(all.lstat) as Read<typeof Promises.lstat>;
export const lstatSync = syncForm(all.lstat) as Read<typeof Node.lstatSync>;
/** @example await fs.access(cap, "./data/q3.csv"); */
export const access = promiseForm(all.access) as Read<typeof Promises.access>;
export const accessSync = syncForm(all.access) as Read<typeof Node.accessSync>;
/** @example await fs.realpath(cap, "./data/latest"); */
export const realpath = promiseForm(all.realpath) as Read<typeof Promises.realpath>;
export const realpathSync = syncForm(all.realpath) as Read<typeof Node.realpathSync>;
/** @example await fs.readlink(cap, "./data/latest"); */
export const readlink = promiseForm(all.readlink) as Read<typeof Promises.readlink>;
export const readlinkSync = syncForm(all.readlink) as Read<typeof Node.readlinkSync>;
/** @example await fs.writeFile(cap, "./out/report.txt", "done"); */
export const writeFile = promiseForm(all.writeFile) as Write<typeof Promises.writeFile>;
export const writeFileSync = syncForm(all.writeFile) as Write<typeof Node.writeFileSync>;
/** @example await fs.appendFile(cap, "./out/log.txt", "done\n"); */
export const appendFile = promiseForm(all.appendFile) as Write<typeof Promises.appendFile>;
export const appendFileSync = syncForm(all.appendFile) as Write<typeof Node.appendFileSync>;
/** @example await fs.mkdir(cap, "./out/a/b", { recursive: true }); */
export const mkdir = promiseForm(all.mkdir) as Write<typeof Promises.mkdir>;
export const mkdirSync = syncForm(all.mkdir) as Write<typeof Node.mkdirSync>;
/** @example await fs.mkdtemp(cap, "./out/job-"); */
export const mkdtemp = promiseForm(all.mkdtemp) as Write<typeof Promises.mkdtemp>;
export const mkdtempSync = syncForm(all.mkdtemp) as Write<typeof Node.mkdtempSync>;
/** @example await fs.rm(cap, "./out/a", { recursive: true }); */
export const rm = promiseForm(all.rm) as Write<typeof Promises.rm>;
export const rmSync = syncForm(all.rm) as Write<typeof Node.rmSync>;
/** @example await fs.rmdir(cap, "./out/empty"); */
export const rmdir = promiseForm(all.rmdir) as Write<typeof Promises.rmdir>;
export const rmdirSync = syncForm(all.rmdir) as Write<typeof Node.rmdirSync>;
/** @example await fs.unlink(cap, "./out/old.txt"); */
export const unlink = promiseForm(all.unlink) as Write<typeof Promises.unlink>;
export const unlinkSync = syncForm(all.unlink) as Write<typeof Node.unlinkSync>;
/** @example await fs.rename(cap, "./out/a.tmp", "./out/a.txt"); */
export const rename = promiseForm(all.rename) as Write<typeof Promises.rename>;
export const renameSync = syncForm(all.rename) as Write<typeof Node.renameSync>;
/** @example await fs.symlink(cap, "a.txt", "./out/latest"); */
export const symlink = promiseForm(all.symlink) as Write<typeof Promises.symlink>;
export const symlinkSync = syncForm(all.symlink) as Write<typeof Node.symlinkSync>;
/** @example await fs.chmod(cap, "./out/run.sh", 0o755); */
export const chmod = promiseForm(all.chmod) as Write<typeof Promises.chmod>;
export const chmodSync = syncForm(all.chmod) as Write<typeof Node.chmodSync>;
/** @example await fs.utimes(cap, "./out/a.txt", new Date(), new Date()); */
export const utimes = promiseForm(all.utimes) as Write<typeof Promises.utimes>;
export const utimesSync = syncForm(all.utimes) as Write<typeof Node.utimesSync>;
/** @example await fs.truncate(cap, "./out/log.txt", 0); */
export const truncate = promiseForm(all.truncate) as Write<typeof Promises.truncate>;
export const truncateSync = syncForm(all.truncate) as Write<typeof Node.truncateSync>;
/** @example await fs.copyFile(cap, "./data/q3.csv", "./out/q3.csv"); */
export const copyFile = promiseForm(all.copyFile) as ReadWrite<typeof Promises.copyFile>;
export const copyFileSync = syncForm(all.copyFile) as ReadWrite<typeof Node.copyFileSync>;
/** @example await fs.cp(cap, "./data", "./out/data", { recursive: true }); */
export const cp = promiseForm(all.cp) as ReadWrite<typeof Promises.cp>;
export const cpSync = syncForm(all.cp) as ReadWrite<typeof Node.cpSync>;
/** @example await fs.link(cap, "./out/a.txt", "./out/b.txt"); */
export const link = promiseForm(all.link) as ReadWrite<typeof Promises.link>;
export const linkSync = syncForm(all.link) as ReadWrite<typeof Node.linkSync>;

/**
 * Whether the path leads to something. A path outside the scope is refused, not reported as absent.
 *
 * @example await fs.exists(cap, "./data/q3.csv");
 */
export const exists = promiseForm(all.exists) as (
  cap: Cap<"fs.read">,
  path: Node.PathLike,
) => Promise<boolean>;
export const existsSync = syncForm(all.exists) as (
  cap: Cap<"fs.read">,
  path: Node.PathLike,
) => boolean;

interface Open<Reading, Writing, Both> {
  (cap: Cap<"fs.read">, path: Node.PathLike, flags?: ReadFlag, mode?: Node.Mode): Reading;
  (cap: Cap<"fs.write">, path: Node.PathLike, flags: WriteFlag, mode?: Node.Mode): Writing;
  (
    cap: Cap<"fs.read" | "fs.write">,
    path: Node.PathLike,
    flags: Node.OpenMode,
    mode?: Node.Mode,
  ): Both;
}

/**
 * The flag decides which permission is needed, and which methods the handle has.
 *
 * @example await using file = await fs.open(cap, "./data/q3.csv");
 */
export const open = promiseForm(all.open) as Open<
  Promise<ReadHandle>,
  Promise<WriteHandle>,
  Promise<ReadHandle & WriteHandle>
>;
/** Gives a handle with sync methods, and not a number. */
export const openSync = syncForm(all.open) as Open<
  SyncReadHandle,
  SyncWriteHandle,
  SyncReadHandle & SyncWriteHandle
>;

/**
 * A refusal arrives as the stream's `error` event.
 *
 * @example await pipeline(fs.createReadStream(cap, "./data/q3.csv"), response);
 */
export function createReadStream(
  cap: Cap<"fs.read">,
  ...[path, options]: Parameters<typeof Node.createReadStream>
): Node.ReadStream {
  return createStream("ReadStream", cap, path, options) as Node.ReadStream;
}

/** @example await pipeline(request, fs.createWriteStream(cap, "./uploads/a.bin")); */
export function createWriteStream(
  cap: Cap<"fs.write">,
  ...[path, options]: Parameters<typeof Node.createWriteStream>
): Node.WriteStream {
  return createStream("WriteStream", cap, path, options) as Node.WriteStream;
}

type TextWatch = (Node.WatchOptions & { encoding?: BufferEncoding }) | BufferEncoding;
type BufferWatch = (Node.WatchOptions & { encoding: "buffer" }) | "buffer";

/** @example for await (const { filename } of fs.watch(cap, "./data")) console.log(filename); */
export const watch = startWatching as unknown as {
  (cap: Cap<"fs.read">, path: Node.PathLike, listener?: Node.WatchListener<string>): Watcher;
  (
    cap: Cap<"fs.read">,
    path: Node.PathLike,
    options: TextWatch,
    listener?: Node.WatchListener<string>,
  ): Watcher;
  (
    cap: Cap<"fs.read">,
    path: Node.PathLike,
    options: BufferWatch,
    listener?: Node.WatchListener<Buffer>,
  ): Watcher<Buffer>;
};
