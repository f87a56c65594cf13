// `tar` only parses here. Every write goes through a capability for the one new folder.
import { dirname, resolve } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { dir, fs, type Cap } from "capward";
import { Parser, type ReadEntry } from "tar";
import { atMost, HttpError } from "./failures.js";

const MAX_ENTRIES = 1000;
const MAX_DEPTH = 16;

/** Gives each entry, followed by the pieces of its content. */
async function* parse(tar: AsyncIterable<Buffer>): AsyncIterable<ReadEntry | Buffer> {
  const parts: (ReadEntry | Buffer)[] = [];
  let whole = false;
  // The parser would unpack a second layer of compression, whose bytes nothing has counted.
  const parser = new Parser({ strict: true, zstd: false, maxDecompressionRatio: 0 })
    .on("entry", (entry: ReadEntry) => {
      parts.push(entry);
      entry.on("data", (piece) => parts.push(piece));
    })
    .on("ignoredEntry", (entry: ReadEntry) => parts.push(entry))
    .on("eof", () => (whole = true));
  for await (const chunk of tar) {
    // With no `error` listener, this throws if the archive is malformed.
    parser.write(chunk);
    yield* parts.splice(0);
  }
  if (!whole) throw new HttpError(400, "The archive has no end.");
}

/** Unpacks a .tar.gz into `folder`, which must not exist. After a failure, remove the folder. */
export async function extract(
  files: Cap<"fs.write">,
  folder: string,
  archive: AsyncIterable<Buffer>,
  maxBytes: number,
): Promise<void> {
  const cap = files.narrow("fs.write").within(dir(folder));
  await fs.mkdir(cap, folder);
  // A failure destroys the last stream too, and so reaches the loop.
  const tar = pipeline(Readable.from(archive), createGunzip(), () => {});
  let entries = 0;
  let path = folder;
  for await (const part of parse(atMost(maxBytes, tar))) {
    if (Buffer.isBuffer(part)) {
      await fs.appendFile(cap, path, part);
      continue;
    }
    if (++entries > MAX_ENTRIES || part.path.split("/").length > MAX_DEPTH)
      throw new HttpError(413, `Over ${MAX_ENTRIES} entries, or ${MAX_DEPTH} levels.`);
    // Not cleaned: `cap` refuses "../x" and "/x".
    path = resolve(folder, part.path);
    if (part.type === "Directory") await fs.mkdir(cap, path, { recursive: true });
    else if (part.type === "File") {
      await fs.mkdir(cap, dirname(path), { recursive: true });
      await fs.writeFile(cap, path, "", { flag: "wx" });
    }
    // Capward would not follow a link that leads out, but a backup or a web server might.
    else throw new HttpError(400, "An archive may hold only files and folders.");
  }
}
