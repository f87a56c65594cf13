// Each kind of file resource. Nothing here listens for `error`, since the spec decides who does.
import type { EventEmitter } from "node:events";
import { appendFileSync, statSync, type ReadStream, type WriteStream } from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { confinedFs, fs } from "@capward/std";
import type { AnyCap } from "../../../core/drivers/shared/untyped.js";
import { quiet } from "./quiet.js";

export interface Resource {
  readonly emitter?: EventEmitter;
  /** Fails if opening has. */
  opened?(): Promise<void>;
  use(): unknown;
  finish?(): Promise<void>;
  close(): unknown;
}

export type Opener = () => Resource | Promise<Resource>;
type Kind = (cap: AnyCap, path: string) => Opener | Promise<Opener>;

const gone = (): Error => Object.assign(new Error("It is closed."), { code: "EBADF" });

async function settled(stream: ReadStream | WriteStream): Promise<void> {
  await quiet();
  if (stream.errored) throw stream.errored;
}

function reading(stream: ReadStream, close: () => unknown = () => stream.destroy()): Resource {
  return {
    emitter: stream,
    opened: () => settled(stream),
    use: async () => {
      if (stream.destroyed && !stream.errored) throw gone();
      stream.read(0);
      await quiet();
      if (stream.read(1) === null) throw stream.errored ?? gone();
    },
    finish: () => settled(stream.resume()),
    close,
  };
}

function writing(stream: WriteStream, path: string, close?: () => unknown): Resource {
  const write = async (how: "write" | "end"): Promise<void> => {
    const { size } = statSync(path);
    stream[how]("?");
    await settled(stream);
    if (statSync(path).size === size) throw gone();
  };
  return {
    emitter: stream,
    opened: () => settled(stream),
    use: () => write("write"),
    finish: () => write("end"),
    close: close ?? (() => stream.destroy()),
  };
}

export const LIVES = {
  handle: (cap, path) => async () => {
    const handle = await fs.open(cap, path);
    return { use: () => handle.read(Buffer.alloc(1), 0, 1, 0), close: () => handle.close() };
  },
  syncHandle: (cap, path) => () => {
    const handle = fs.openSync(cap, path);
    return {
      use: () => handle.readSync(Buffer.alloc(1), 0, 1, 0),
      close: () => handle.closeSync(),
    };
  },
  descriptor: (cap, path) => async () => {
    const { open, fstat, close } = confinedFs(cap);
    const fd = await promisify(open)(path, "r");
    return { use: () => promisify(fstat)(fd), close: () => promisify(close)(fd) };
  },
  dir: (cap, path) => async () => {
    const directory = await fs.opendir(cap, dirname(path));
    return { use: () => directory.read(), close: () => directory.close() };
  },
  watcher: (cap, path) => () => {
    const watcher = fs.watch(cap, dirname(path));
    const use = (): Promise<unknown> =>
      new Promise((resolve, reject) => {
        const closed = (): void => reject(gone());
        watcher.once("close", closed).once("change", () => resolve(watcher.off("close", closed)));
        appendFileSync(path, "?");
      });
    return { emitter: watcher, use, close: () => watcher.close() };
  },
  readStream: (cap, path) => () => reading(fs.createReadStream(cap, path)),
  writeStream: (cap, path) => () => writing(fs.createWriteStream(cap, path), path),
  handleReadStream: async (cap, path) => {
    const handle = await fs.open(cap, path);
    return () => reading(handle.createReadStream(), () => handle.close());
  },
  handleWriteStream: async (cap, path) => {
    const handle = await fs.open(cap, path, "w");
    return () => writing(handle.createWriteStream(), path, () => handle.close());
  },
} satisfies Record<string, Kind>;
