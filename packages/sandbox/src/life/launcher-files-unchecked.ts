// What a launcher is made of. A child may be allowed to write where Capward, koffi or Node are
// installed, so nothing that runs before the next child is confined is read from there again.
import { readFileSync, writeFileSync } from "node:fs";
import { AT_FDCWD, F_ADD_SEALS, O_CLOEXEC, O_PATH } from "../kernel/constants.js";
import { call, close } from "../kernel/syscall-unchecked.js";
import { unsupported } from "../kernel/support.js";

const CLOSE_ON_EXEC_AND_SEALABLE = 3;
const ALL_SEALS = 15;

/** A file in memory that nobody can change. */
export function sealedFile(content: string | Buffer): number {
  const fd = call("memfd_create", "capward", CLOSE_ON_EXEC_AND_SEALABLE);
  try {
    writeFileSync(fd, content);
    call("fcntl", fd, F_ADD_SEALS, ALL_SEALS);
    return fd;
  } catch (error) {
    close(fd);
    throw error;
  }
}

let addon: Buffer | undefined;

/** The bytes of koffi's native part, as this process loaded it. */
export function koffiAddon(): Buffer {
  if (addon) return addon;
  const path = / (\/.*\/koffi\.node)$/m.exec(readFileSync("/proc/self/maps", "utf8"))?.[1];
  if (path === undefined) throw unsupported("koffi's file has changed since it was loaded");
  return (addon = readFileSync(path));
}

/** The very file that this process runs. */
export function holdNode(): number {
  return call("openat", AT_FDCWD, "/proc/self/exe", O_PATH | O_CLOEXEC);
}
