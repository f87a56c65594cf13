// A confined child gets this file's text as its program, so it imports nothing but types.
import type * as Fs from "node:fs";
import type { Server, Socket } from "node:net";

/** Node's own functions in a child, and those of `std` in the process. */
export interface Io {
  readonly fs: Pick<typeof Fs, `${Reading | Changing | Naming}Sync`>;
  connect(port: number, host: string): Socket;
  createServer(): Server;
  variable(name: string): string | undefined;
}
type Reading = "readFile";
type Changing = "writeFile" | "appendFile" | "chmod" | "utimes";
type Naming = "mkdir" | "symlink" | "unlink" | "rmdir" | "rename" | "link";

export type Call = readonly [name: keyof typeof CALLS, first: string, second?: string];
export type CallResult = { readonly text?: string } | { readonly code: string };

const CALLS = {
  Read: (io: Io, path: string) => io.fs.readFileSync(path, "utf8"),
  Write: (io: Io, path: string) => io.fs.appendFileSync(path, "more"),
  // Node's own `truncate` opens the file for reading too.
  Truncate: (io: Io, path: string) => io.fs.writeFileSync(path, ""),
  Chmod: (io: Io, path: string) => io.fs.chmodSync(path, 0o700),
  Utimes: (io: Io, path: string) => io.fs.utimesSync(path, 5, 5),
  Create: (io: Io, path: string) => io.fs.writeFileSync(path, "new"),
  Mkdir: (io: Io, path: string) => io.fs.mkdirSync(path),
  Symlink: (io: Io, path: string) => io.fs.symlinkSync("nowhere", path),
  Remove: (io: Io, path: string) => io.fs.unlinkSync(path),
  Rmdir: (io: Io, path: string) => io.fs.rmdirSync(path),
  Rename: (io: Io, from: string, to: string) => io.fs.renameSync(from, to),
  Link: (io: Io, from: string, to: string) => io.fs.linkSync(from, to),
  Variable: (io: Io, name: string) => io.variable(name),
  // The server closes first, so by then it has counted the connection.
  Connect: (io: Io, host: string, port: string) =>
    new Promise<void>((resolve, reject) => {
      io.connect(Number(port), host).on("error", reject).on("end", resolve).resume();
    }),
  Listen: (io: Io, host: string) =>
    new Promise<string>((resolve, reject) => {
      const server = io.createServer().on("error", reject);
      server.listen(0, host, () => {
        const { address } = server.address() as { address: string };
        server.close(() => resolve(address));
      });
    }),
};

export async function perform(io: Io, [name, first, second = ""]: Call): Promise<CallResult> {
  try {
    const text: unknown = await CALLS[name](io, first, second);
    return typeof text === "string" ? { text } : {};
  } catch (error) {
    return { code: (error as NodeJS.ErrnoException).code ?? String(error) };
  }
}

/** The child's whole work: one call for each line of its input. */
export async function serve(): Promise<void> {
  const { connect, createServer } = process.getBuiltinModule("node:net");
  const fs = process.getBuiltinModule("node:fs");
  const io: Io = { fs, connect, createServer, variable: (name) => process.env[name] };
  for await (const line of process.getBuiltinModule("node:readline").createInterface(process.stdin))
    console.log(JSON.stringify(await perform(io, JSON.parse(line) as Call)));
}
