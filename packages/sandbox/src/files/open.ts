import { child, needsOf, READ, type Needs } from "@capward/std/internal";
import {
  AT_EMPTY_PATH,
  AT_FDCWD,
  AT_SYMLINK_NOFOLLOW,
  EEXIST,
  EINVAL,
  EISDIR,
  ENOENT,
  EOPNOTSUPP,
  O_APPEND,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_NOFOLLOW,
  O_TMPFILE,
  O_TRUNC,
  O_WRONLY,
} from "../kernel/constants.js";
import { fail } from "../kernel/syscall-unchecked.js";
import { CONTINUE, type Answer, type Caller } from "../serve/caller.js";
import type { Context, Handlers, IsServed } from "../serve/context.js";
import { isDirectoryAt } from "./entries.js";
import { ACCESS, handOut } from "./hand-out.js";
import { isHiddenRead, openHidden } from "./hidden.js";
import { accessesAt, authorize, isSystemPath, isInProc, missing } from "./judge.js";
import { resolve, resolveDescriptor, type Found } from "./resolve.js";
import { requireRoom } from "./room.js";
import { openTerminal } from "./terminals.js";

/** The kernel calls a file that has no name by a number, such as `#12`, in its directory. */
function mayHoldUnnamed(context: Context, directory: Found, needs: Needs): boolean {
  if (directory.pathless) return false;
  const unnamed = { ...directory, real: child(directory.real, "#0") };
  return [directory, unnamed]
    .flatMap((found) => accessesAt(context, found, needs))
    .every((access) => context.use.allows(access));
}

interface OpenJudging {
  readonly isServed: IsServed;
  /** If so, no open that reads may be left to the kernel. */
  readonly kernelReadsMore: boolean;
}

function open(
  { isServed, kernelReadsMore }: OpenJudging,
  caller: Caller,
  context: Context,
  directory: number,
  written: string,
  flags: number,
  mode: number,
): Answer | Promise<Answer> {
  if (!isServed(written)) return openTerminal(caller, context, written, flags) ?? CONTINUE;
  if (flags & O_CREAT && flags & (O_DIRECTORY | O_TMPFILE)) fail(EINVAL);
  if (flags & O_TMPFILE && !(flags & O_DIRECTORY && flags & ACCESS)) fail(EINVAL);
  if (flags & (O_CREAT | O_TRUNC)) requireRoom(caller);
  const isExclusive = (flags & (O_CREAT | O_EXCL)) === (O_CREAT | O_EXCL);
  const follows = written.endsWith("/") || !(isExclusive || flags & O_NOFOLLOW);
  const found = resolve(caller, context, directory, written, follows, (flags & O_CREAT) !== 0);
  // Appending means nothing to a descriptor that cannot write, and nor does creating to what exists.
  const needs = needsOf(flags & ~O_APPEND & (found.exists ? ~O_CREAT : ~0));
  if (!found.exists && !(flags & O_CREAT)) missing(context, found, needs);
  if (found.exists && isExclusive) fail(EEXIST);
  if (found.exists && flags & O_CREAT && !found.pathless && isDirectoryAt(found)) fail(EISDIR);
  // Programs fall back on a name, which can be judged.
  if (flags & O_TMPFILE && !mayHoldUnnamed(context, found, needs)) fail(EOPNOTSUPP);
  const terminal = openTerminal(caller, context, found.real, flags);
  if (terminal !== undefined) return terminal;
  if (isHiddenRead(context, found, needs)) return openHidden(caller, context, found, flags);

  const mayContinue = !kernelReadsMore || !needs.includes("fs.read" as never);
  if (mayContinue && isInProc(found.real)) return CONTINUE;
  if (!found.exists || !isSystemPath(context, found, needs))
    authorize(context, accessesAt(context, found, needs), found.exists);
  else if (mayContinue) return CONTINUE;
  // Only what was judged as new may be created.
  const isReadOnly = found.exists && !needs.includes("fs.write" as never);
  return handOut(caller, context, found, isReadOnly ? flags & ~O_CREAT : flags, mode);
}

/** Only for the sake of logs and restrictions: Landlock decides whether a program may start. */
function execute(context: Context, found: Found): Answer {
  // A search of `PATH` tries many such names, and none of them is worth telling.
  if (!found.exists) fail(ENOENT);
  if (!isSystemPath(context, found, READ)) authorize(context, accessesAt(context, found, READ));
  return CONTINUE;
}

type OpenCall = "open" | "openat" | "creat" | "execve" | "execveat";

export const openHandlers = (judging: OpenJudging): Handlers<OpenCall> => ({
  open: (c, context) => open(judging, c, context, AT_FDCWD, c.text(0), c.int(1), c.int(2)),
  openat: (c, context) => open(judging, c, context, c.int(0), c.text(1), c.int(2), c.int(3)),
  creat: (c, context) =>
    open(judging, c, context, AT_FDCWD, c.text(0), O_CREAT | O_WRONLY | O_TRUNC, c.int(1)),
  execve: (c, context) => execute(context, resolve(c, context, AT_FDCWD, c.text(0), true)),
  execveat(c, context) {
    const [written, flags] = [c.text(1), c.int(4)];
    const found =
      written === "" && flags & AT_EMPTY_PATH
        ? resolveDescriptor(c, context, c.int(0))
        : resolve(c, context, c.int(0), written, !(flags & AT_SYMLINK_NOFOLLOW));
    return execute(context, found);
  },
});
