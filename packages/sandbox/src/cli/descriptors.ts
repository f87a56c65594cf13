// Finds the descriptors that the shell passed, as in `3<file` and `<(command)`.
//
// One without close-on-exec was inherited, since Node opens nothing so. But Node sets that flag on
// those up to 15, and on an unbroken run after them. It then fills every gap among them with the
// descriptors of its event loops, which it never closes: there are more of these than would fit.
// So in that range, whatever is not an event loop's was inherited.
import { fstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { O_CLOEXEC, O_PATH, O_WRONLY } from "../kernel/constants.js";
import { STANDARD_STREAMS } from "../life/command.js";

const LAST_MARKED = 15;
const PLAIN_DEVICES = /^\/dev\/(null|zero|u?random|tty|pts\/\d+)$/;

interface Descriptor {
  readonly fd: number;
  readonly name: string;
  readonly flags: number;
}

function openDescriptors(): Descriptor[] {
  return readdirSync("/proc/self/fd").flatMap((fd) => {
    try {
      const flags = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${fd}`, "latin1"));
      const name = readlinkSync(`/proc/self/fd/${fd}`);
      return { fd: Number(fd), name, flags: parseInt(flags?.[1] ?? "", 8) };
    } catch {
      // The listing's own.
      return [];
    }
  });
}

/** An event loop has objects with no file, and pipes of which it holds both ends. */
function isEventLoops({ name, flags }: Descriptor, all: readonly Descriptor[]): boolean {
  const isOtherEnd = (other: Descriptor): boolean =>
    other.name === name && ((other.flags ^ flags) & O_WRONLY) !== 0;
  return name.startsWith("anon_inode:") || (name.startsWith("pipe:") && all.some(isOtherEnd));
}

/** A socket, a directory or another device may lead further, and may have been left open by mistake. */
function isStream({ fd, name, flags }: Descriptor): boolean {
  if (flags & O_PATH) return false;
  const stats = fstatSync(fd);
  return stats.isFile() || stats.isFIFO() || PLAIN_DEVICES.test(name);
}

/** The files, pipes and terminals that this process inherited, past the standard three. */
export function passedDescriptors(): number[] {
  if (process.platform !== "linux") return [];
  const all = openDescriptors();
  const others = all.filter((one) => !isEventLoops(one, all));
  let lastMarked = LAST_MARKED;
  while (others.some(({ fd }) => fd === lastMarked + 1)) lastMarked++;
  // Unless an event loop's descriptor ends the run, this Node does not start as described above.
  if (!all.some(({ fd }) => fd === lastMarked + 1)) lastMarked = 0;
  return others
    .filter(({ fd, flags }) => fd >= STANDARD_STREAMS && (fd <= lastMarked || !(flags & O_CLOEXEC)))
    .filter(isStream)
    .map(({ fd }) => fd);
}
