import { mkdir, readdir } from "node:fs/promises";
import { join, posix } from "node:path";
import { extract, ReadEntry } from "tar";
import { InputError, messageOf } from "../../config/input-error.js";

const MAX_BYTES = 2 ** 30;
const MAX_ENTRIES = 100_000;
const ORDINARY = new Set(["File", "OldFile", "ContiguousFile", "Directory"]);

interface Unpacked {
  /** The root of the package. */
  readonly directory: string;
  /** Entries that were left out, as paths from that root. */
  readonly links: readonly string[];
}

/** Makes only files and folders, so that no later entry or read can be led outside `into`. */
export async function unpack(tarball: string, into: string): Promise<Unpacked> {
  const links: string[] = [];
  let bytes = 0;
  let entries = 0;
  const isTooBig = (): boolean => bytes > MAX_BYTES || entries > MAX_ENTRIES;
  await mkdir(into);
  try {
    // Synchronous, so that after an error no write is still under way when the folder is removed.
    extract({
      file: tarball,
      cwd: into,
      sync: true,
      strict: true,
      preserveOwner: false,
      filter(path, entry) {
        bytes += entry.size;
        entries += 1;
        if (isTooBig()) return false;
        if (entry instanceof ReadEntry && ORDINARY.has(entry.type)) return true;
        links.push(posix.normalize(path));
        return false;
      },
    });
  } catch (error) {
    throw new InputError(`Cannot unpack ${tarball}: ${messageOf(error)}`);
  }
  if (isTooBig()) throw new InputError(`${tarball} holds over 1 GiB or ${MAX_ENTRIES} entries.`);

  const [top, ...others] = await readdir(into, { withFileTypes: true });
  if (top === undefined) throw new InputError(`${tarball} holds no files.`);
  if (others.length > 0 || !top.isDirectory()) return { directory: into, links };
  return {
    directory: join(into, top.name),
    links: links.map((link) => posix.relative(top.name, link)),
  };
}
