// Where a `Dir` gets its entries.
import type { Dirent } from "node:fs";
import type { Call } from "../call/call.js";
import { isListed, recoded, rehomed } from "../operations/readdir.js";
import type { Place } from "../resolve/place.js";

export interface Source {
  read(): Promise<Dirent | null>;
  readSync(): Dirent | null;
  close(): Promise<void>;
  closeSync(): void;
}

export function listed(entries: Dirent[]): Source {
  const readSync = (): Dirent | null => entries.pop() ?? null;
  entries.reverse();
  return {
    readSync,
    read: () => Promise.resolve(readSync()),
    close: () => Promise.resolve(),
    closeSync: () => undefined,
  };
}

export function renamed(dir: Source, written: string): Source {
  const own = (found: Dirent | null): Dirent | null => found && rehomed(found, written);
  return {
    read: () => dir.read().then(own),
    readSync: () => own(dir.readSync()),
    close: () => dir.close(),
    closeSync: () => dir.closeSync(),
  };
}

/** Skips the hidden entries of a directory that was opened with `LISTING`. */
export function withoutHidden(dir: Source, call: Call, place: Place, encoding: unknown): Source {
  const shown = (found: Dirent | null): Dirent | null | undefined => {
    const raw = found as Dirent<Buffer> | null;
    return raw && (isListed(call, place, raw) ? (recoded(raw, encoding) as Dirent) : undefined);
  };
  return {
    async read() {
      for (;;) {
        const found = shown(await dir.read());
        if (found !== undefined) return found;
      }
    },
    readSync() {
      for (;;) {
        const found = shown(dir.readSync());
        if (found !== undefined) return found;
      }
    },
    close: () => dir.close(),
    closeSync: () => dir.closeSync(),
  };
}
